import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len
from strategies import trees

from spacy_disco.drawing import Options, to_text
from spacy_disco.trees import ROOT, Node, Tree

VARIED = trees(
    max_words=10,
    labels=("S", "NP", "LONGLABEL", "名詞句"),
    words=("a", "Versicherung", "日本語", "e\u0301te\u0301"),
)


def read_back(drawing):
    """Follow the lines as a reader would, knowing nothing of the layout."""
    rows = [
        {
            column: match
            for match in re.finditer(r"[^ ─-╿]+|[─-╿]", line)
            for column in range(cell_len(line[: match.start()]), cell_len(line[: match.end()]))
        }
        for line in drawing.split("\n")
    ]
    words = list(dict.fromkeys(rows[-1].values()))

    def node_under(row, column):
        while rows[row][column][0] == "│":
            row += 1
        label, below = rows[row][column][0], rows[row + 1]
        if below is rows[-1]:
            return Node(label, index=words.index(below[column]))
        assert below[column][0] in "│┴┼├┤"
        left = right = column
        if below[column][0] != "│":
            while below[left][0] not in "┌├":
                left -= 1
            while below[right][0] not in "┐┤":
                right += 1
        stems = [x for x in range(left, right + 1) if below[x][0] in "┌├┬┼┐┤"] or [column]
        return Node(label, [node_under(row + 2, x) for x in stems])

    return Tree(node_under(0, min(rows[0]) + 1), [word[0] for word in words]).sort()


@given(VARIED)
def test_the_tree_can_be_read_back(tree):
    assert str(read_back(to_text(tree))) == str(tree)


@given(VARIED, st.integers(16, 60))
def test_wrapping_fits_the_width_and_keeps_words_and_labels_whole(tree, width):
    drawing = to_text(tree, Options(width=width))
    assert max(map(cell_len, drawing.split("\n"))) <= width
    last_lines = [part.split("\n")[-1] for part in drawing.split("\n\n")]
    assert " ".join(last_lines).split() == tree.words
    labels = [node.label for node in tree.root.walk()]
    assert sorted(re.findall(r"[^\s─-╿…]+", drawing)) == sorted(labels + tree.words)


def test_a_crossing_differs_from_a_junction(tree):
    assert to_text(tree).split("\n") == [
        "                             ROOT",
        "                     ┌────────┴────────┐",
        "                     S                 │",
        "                ┌────┼─────┐           │",
        "                VP   │     │           │",
        "     ┌──────────┴────│─────│─────┐     │",
        "     NP              │     │     │     │",
        " ┌───┴────┐          │     │     │     │",
        "ART       NN       VMFIN  PIS  VVINF   $.",
        "Die  Versicherung   kann  man  sparen  .",
    ]


def test_a_cut_bar_ends_in_dots(tree):
    assert to_text(tree, Options(width=30)).split("\n") == [
        "                     ┌────…",
        "                     S",
        "                ┌────┼────…",
        "                VP   │",
        "     ┌──────────┴────│────…",
        "     NP              │",
        " ┌───┴────┐          │",
        "ART       NN       VMFIN",
        "Die  Versicherung   kann",
        "",
        "   ROOT",
        "…───┴─────────┐",
        "              │",
        "…─┐           │",
        "  │           │",
        "…─│─────┐     │",
        "  │     │     │",
        "  │     │     │",
        " PIS  VVINF   $.",
        " man  sparen  .",
    ]


def test_options_add_to_the_label(tree):
    verb = tree.leaves[2]
    verb.confidence, verb.fragment = 0.926, 0
    options = Options(functions=True, heads=True, confidence=True, fragments=True)
    assert " VMFIN-HD•#0 93% " in to_text(tree, options)
    assert " VMFIN " in to_text(tree)


def test_colour_changes_nothing_else(tree, parsed):
    colored = to_text(parsed, Options(color=True), gold=tree)
    assert "\x1b[31m✗NE\x1b[0m" in colored
    assert "\x1b[32m┌──" in colored
    assert re.sub(r"\x1b\[\d+m", "", colored) == to_text(parsed, gold=tree)


@pytest.mark.parametrize(
    ("word", "shown"),
    [
        ("\x1b[2J", r"\x1b[2J"),
        ("a\nb\u2028", r"a\nb\u2028"),
        ("\u202eabc", r"\u202eabc"),
        ("\ud800", r"\ud800"),
        (" ", "' '"),
        ("", "''"),
        ("\u0301", "◌\u0301"),
        ("می\u200cروم", "می\u200cروم"),
    ],
)
def test_every_word_is_visible(word, shown):
    drawing = to_text(Tree(Node(ROOT, [Node(word, index=0)]), [word]))
    assert [line.strip() for line in drawing.split("\n")] == [ROOT, "│", shown, shown]
