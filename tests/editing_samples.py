"""Drafts to edit, and a parser that answers with whatever tree it is told to."""

from spacy_disco.treebanks.formats import READERS
from spacy_disco.treebanks.formats.building import Text
from spacy_disco.trees import ROOT, Node, Tree
from spacy_disco.web.editing.draft import Draft


class StubbornParser:
    """It notes its constraints, and obeys none."""

    phrase_labels = frozenset({"S", "NP", "VP"})
    tags = frozenset({"n", "v", "d", "N", "V"})

    def __init__(self, answer=None):
        self._answer = answer

    def reparse(self, words, require, forbid):
        self.words, self.require, self.forbid = words, require, forbid
        if self._answer is None:
            return Tree(Node(ROOT, [Node("n", index=i) for i in range(len(words))]), words)
        return tree_of(self._answer) if isinstance(self._answer, str) else self._answer.copy()


PARSER = StubbornParser()


def tree_of(brackets):
    [tree] = READERS["discbracket"](Text("sample", [brackets + "\n"]))
    return tree


def draft_of(brackets):
    return Draft(tree_of(brackets))


def find(draft, label):
    return next(node for node in draft.nodes() if node.label == label)


def words(draft, *positions):
    return [draft.tree.leaves[position] for position in positions]
