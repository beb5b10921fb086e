"""CoNLL-U: the dependencies that a tree's heads imply, labelled with its functions."""

import re
from collections.abc import Iterable, Iterator

from ...trees import Tree
from ...trees.notation import escape
from ..schemes.arcs import conventional_dependencies
from ..schemes.features import is_universal
from ..schemes.heads import with_heads

_EMPTY = "_"
_CONTROL = r"[\x00-\x1f\x85\u2028\u2029]"
# A form or lemma may have single spaces inside it. No other field has any.
_UNSAFE_IN_WORD = re.compile(rf"{_CONTROL}|^ | $|(?<= ) ")
_UNSAFE_IN_LABEL = re.compile(rf"{_CONTROL}| ")
_UNSAFE_IN_MISC = re.compile(rf"{_CONTROL}|[ |=]")


def write(trees: Iterable[Tree]) -> Iterator[str]:
    for number, tree in enumerate(trees, 1):
        text = " ".join(map(_word, tree.words))
        header = [f"# sent_id = {_label(tree.id or str(number))}", f"# text = {text}"]
        yield "\n".join([*header, *_rows(with_heads(tree)), "\n"])


def _rows(tree: Tree) -> Iterator[str]:
    arcs = conventional_dependencies(tree)
    for leaf, (head, index, label) in zip(tree.leaves, arcs, strict=True):
        form, lemma = _word(tree.words[index]), _word(leaf.lemma)
        arc = ("0", "root") if head == index else (str(head + 1), _label(label))
        # UPOS and FEATS are for the universal inventories, which a treebank's own are not.
        features = misc = _EMPTY
        if leaf.morph and is_universal(leaf.morph):
            features = leaf.morph
        elif leaf.morph:
            misc = f"Morph={escape(leaf.morph, _UNSAFE_IN_MISC)}"
        tags = (_EMPTY, _label(leaf.label), features)
        yield "\t".join([str(index + 1), form, lemma, *tags, *arc, _EMPTY, misc])


def _word(text: str | None) -> str:
    return escape(text, _UNSAFE_IN_WORD) if text else _EMPTY


def _label(text: str) -> str:
    return escape(text, _UNSAFE_IN_LABEL) or _EMPTY
