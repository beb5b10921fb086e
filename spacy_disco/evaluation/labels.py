"""Labels and words as they are compared, whichever way a file spells them."""

import re
from functools import lru_cache

from ..treebanks.formats.brackets.bracket import read_word
from ..trees import Node, Tree

NO_PARSE = "NOPARSE"
"""What disco-dop puts over the words of a sentence that it has no tree for."""

_ROOTS = frozenset({"ROOT", "VROOT", "TOP", "S1", NO_PARSE})
_EQUAL = {"PRT": "ADVP"}
_FUNCTION = re.compile(r"(?<=.)[-=].+")


@lru_cache(maxsize=4096)
def category(label: str) -> str:
    """A label without its function and index: `NP` for `NP-SBJ-1`. `-LRB-` has neither."""
    return label if label.startswith("-") else _FUNCTION.sub("", label)


def scored_label(label: str) -> str:
    return _EQUAL.get(category(label), category(label))


def scored_phrases(tree: Tree) -> list[Node]:
    """The phrases, less a root that a parser has put under the tree's own."""
    roots = [node for node in tree.root.children if node.label in _ROOTS]
    return [node for node in tree.phrases() if node not in roots]


def plain_words(tree: Tree) -> list[str]:
    """The words without the Penn Treebank's escapes, which other formats may have kept."""
    return [read_word(word) for word in tree.words]
