"""SVG, HTML and TikZ."""

import shutil
import subprocess
from itertools import combinations, pairwise
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree, html
from strategies import trees

from spacy_disco.drawing import Options, render, to_svg
from spacy_disco.drawing.characters import type_width, visible
from spacy_disco.drawing.figures import figures
from spacy_disco.drawing.scene import BRIDGE_RADIUS, EM, SMALL, compose
from spacy_disco.trees import ROOT, Node, Tree

AWKWARD = ["<b>&", "</svg><script>", r"\input{x}", "%", "}$#_^~", '--<<,,!`"|', "\0\x1b", "語"]


def made_of(text):
    leaf = Node(text, index=0, function=text)
    return Tree(Node(ROOT, [Node(text, [leaf])]), [text], id=text)


def test_the_picture_in_the_readme_is_current(tree):
    """docs/drawing.md has the command that redraws it."""
    picture = Path(__file__).parents[2] / "docs" / "images" / "tree.svg"
    assert picture.read_text("utf-8") == to_svg(tree, Options(functions=True))


@given(trees(labels=("S", "LONGLABEL"), words=("i", "Wort", "語"), functions=(None, "function")))
def test_lines_and_text_keep_clear_of_each_other(tree):
    scene = compose(*figures(tree, Options(functions=True, heads=True)))
    boxes = []
    for text in scene.texts:
        size = SMALL if text.role == "note" else 1
        half = size * type_width(text.content) / 2
        top, bottom = text.y - 0.75 * size * EM, text.y + 0.25 * size * EM
        assert half <= text.x <= scene.width - half and 0 <= top < bottom <= scene.height
        boxes.append(((text.x - half, text.x + half), (top, bottom)))
    lines = [
        (sorted((a.x, b.x)), sorted((a.y - BRIDGE_RADIUS * b.over_bridge, b.y)))
        for stroke in scene.strokes
        for a, b in pairwise(stroke.points)
    ]

    def overlap(one, other):
        return all(a[0] < b[1] and b[0] < a[1] for a, b in zip(one, other, strict=True))

    assert not any(overlap(*pair) for pair in combinations(boxes, 2))
    assert not any(overlap(box, line) for box in boxes for line in lines)


def test_a_bar_bridges_each_stem_that_it_crosses(tree):
    paths = etree.fromstring(to_svg(tree)).iter("{*}path")
    assert sum(path.get("d").count("A") for path in paths) == 2
    assert render(tree, "tikz").count(" arc ") == 2


def test_every_colour_has_a_dark_one(tree, parsed):
    image = etree.fromstring(to_svg(parsed, gold=tree))
    for paint in ("fill", "stroke"):
        for colour in image.xpath(f"*//@{paint}"):
            assert f'[{paint}="{colour}"]' in image.findtext("{*}style")


@given(st.sampled_from(AWKWARD) | st.text(st.characters()))
def test_words_stay_text_in_svg(text):
    image = etree.fromstring(to_svg(made_of(text)))
    assert [element.text for element in image.iter("{*}text")] == [ROOT] + [visible(text)] * 3


def test_words_stay_text_in_html():
    page = html.fromstring(render(map(made_of, AWKWARD), page=True, options={"functions": True}))
    assert not page.xpath("//script | //*[@src or @href]")
    assert [caption.text_content() for caption in page.iter("figcaption")] == [
        f"Sentence {number} (id {text}) {text}"
        for number, text in enumerate(map(visible, AWKWARD), 1)
    ]


@pytest.mark.parametrize(
    ("text", "escaped"),
    [
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("5%", r"5\%"),
        ("^^5c", r"\textasciicircum{}\textasciicircum{}5c"),
        ("--", r"-\/-\/"),
        ("e\u0301", "é"),
    ],
)
def test_words_stay_text_in_tikz(text, escaped):
    assert render(made_of(text), "tikz").count(f" {{{escaped}}};\n") == 3


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_tikz_compiles(tree, tmp_path):
    wider_than_tex_allows = Tree(
        Node(ROOT, [Node("n", index=index) for index in range(40)]), ["m" * 50] * 40
    )
    drawn = [tree, wider_than_tex_allows, *map(made_of, AWKWARD)]
    document = render(drawn, "tikz", page=True, options={"functions": True, "heads": True})
    (tmp_path / "trees.tex").write_text(document, "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "trees.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert f"({len(drawn)} pages" in result.stdout, result.stdout
