import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import spacy
from spacy.tokens import Doc

from spacy_disco.drawing import Options, render, to_svg, to_text
from spacy_disco.errors import AnnotationError, SettingsError, TreebankError
from spacy_disco.pipeline.corpus import tree_to_doc
from spacy_disco.trees import ROOT, Node, Tree

VOCAB = spacy.blank("xx").vocab


def doc(*trees):
    return Doc.from_docs([tree_to_doc(VOCAB, tree) for tree in trees])


def span(tree):
    return doc(tree)[:]


@pytest.fixture
def notebook(monkeypatch):
    """What a notebook was asked to show."""
    shown = []
    shell = SimpleNamespace(kernel=object())
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    display = SimpleNamespace(display=lambda bundle, raw: shown.append(bundle))
    monkeypatch.setitem(sys.modules, "IPython.display", display)
    return shown


def test_docs_spans_trees_and_lists(tree, parsed):
    assert render(doc(tree)) == render(span(tree)) == render([tree]) == to_svg(tree)
    assert render(doc(tree, parsed)) == render([span(tree), doc(parsed)])
    assert render(parsed, "text", gold=doc(tree)) == to_text(parsed, gold=tree) + "\n"
    assert render(tree, options={"heads": True}) == to_svg(tree, Options(heads=True))


@pytest.mark.parametrize(
    ("style", "part", "page"),
    [
        ("svg", "<svg ", "<!DOCTYPE html>"),
        ("html", "<figure ", "<!DOCTYPE html>"),
        ("tikz", r"\begin{tikzpicture}", r"\documentclass"),
    ],
)
def test_a_page_is_a_whole_document(tree, style, part, page):
    assert render(tree, style).startswith(part)
    assert render(tree, style, page=True).startswith(page)


def test_a_notebook_shows_the_drawing(tree, notebook):
    assert render(tree) is None
    assert render(tree, "text") is None
    assert notebook == [
        {"text/html": render(tree, "html", jupyter=False)},
        {"text/plain": render(tree, "text", jupyter=False)},
    ]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"docs": "a text"}, TypeError, "Cannot draw a str"),
        ({"docs": Doc(VOCAB, [" "])[:]}, AnnotationError, "no tree to draw"),
        ({"style": "dep"}, SettingsError, "no style 'dep'"),
        ({"options": {"compact": True}}, SettingsError, "no setting 'compact'"),
        ({"options": {"width": 0}}, SettingsError, "width cannot be 0"),
        ({"gold": []}, TreebankError, "the gold trees end before it"),
    ],
)
def test_bad_arguments(tree, arguments, error, message):
    with pytest.raises(error, match=message):
        render(**{"docs": tree, **arguments})


def test_an_option_with_nothing_to_show_is_reported(tree, caplog):
    tree.leaves[0].confidence = 0.5
    render(tree, options={"confidence": True, "fragments": True})
    assert "no fragments" in caplog.text and "no confidence" not in caplog.text


@pytest.mark.parametrize("style", ["text", "svg", "html", "tikz"])
def test_a_tree_deeper_than_the_stack(style):
    node = Node("n", index=0)
    for _ in range(2000):
        node = Node("XP", [node])
    tree = Tree(Node(ROOT, [node]), ["a"])
    assert render(tree, style, gold=tree, options={"heads": True}).count("XP") == 4000


@pytest.mark.parametrize("style", ["text", "svg", "html", "tikz"])
def test_nothing_to_draw(style):
    assert ROOT in render(Tree(Node(ROOT), []), style)
    assert ROOT not in render([], style)


def test_the_examples_in_the_docs_run_without_spacy(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "drawing.md").read_text("utf-8")
    script = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    script += "import sys; assert 'spacy' not in sys.modules"
    command = [sys.executable, "-X", "utf8", "-c", script]
    printed = subprocess.check_output(command, cwd=tmp_path, encoding="utf-8")
    assert printed and printed in page
