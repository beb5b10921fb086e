import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import trees

from spacy_disco.drawing import Options
from spacy_disco.drawing.differences import differences
from spacy_disco.drawing.figures import figures
from spacy_disco.errors import SettingsError, TreebankError
from spacy_disco.evaluation import Evaluation
from spacy_disco.trees import ROOT, Node, Tree


def test_differences_are_marked_on_both_sides(tree, parsed):
    marked = [
        (figure.title, [caption.label for caption in figure.captions.values() if caption.differs])
        for figure in figures(parsed, Options(), tree)
    ]
    assert marked == [("gold", ["VP", "NN"]), ("parsed", ["VP", "NE"])]


@given(st.lists(trees(max_words=3, words=("a", ",")), min_size=2, max_size=2))
def test_differences_are_what_the_evaluation_counts(pair):
    gold, parsed = sorted(pair, key=len, reverse=True)
    parsed.root.children += [Node("n", index=index) for index in range(len(parsed), len(gold))]
    parsed.words = gold.words
    evaluation = Evaluation()
    evaluation.add(gold, parsed)
    counts, differing = evaluation.labelled, differences(gold, parsed)
    assert len(differing & set(gold.phrases())) == counts.gold - counts.matched
    assert len(differing & set(parsed.phrases())) == counts.parsed - counts.matched
    assert not any(node.is_leaf and gold.words[node.index] == "," for node in differing)


def test_what_cannot_be_compared(tree, parsed):
    with pytest.raises(SettingsError, match="one at a time"):
        figures(parsed, Options(fragments=True), tree)
    parsed.words[0] = "Eine"
    with pytest.raises(TreebankError, match="does not line up: its words are 'Eine "):
        figures(parsed, Options(), tree)


def test_heads_come_from_functions_unless_the_tree_has_them(tree):
    def heads():
        (figure,) = figures(tree, Options(heads=True))
        return [caption.label for caption in figure.captions.values() if caption.is_head]

    assert heads() == ["S", "NN", "VVINF", "VMFIN"]
    tree.leaves[0].is_head = True
    assert heads() == ["ART"]


def test_a_fragment_has_one_ink_that_differs_from_the_one_above():
    leaves = [Node("n", index=index, fragment=index) for index in range(20)]
    tree = Tree(Node(ROOT, leaves, fragment=0), ["a"] * 20)
    (figure,) = figures(tree, Options(fragments=True))
    shared = [figure.captions[leaf].ink == figure.captions[tree.root].ink for leaf in leaves]
    assert shared == [True] + [False] * 19
