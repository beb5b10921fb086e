"""CoNLL-U: the dependencies that a tree's heads imply, labelled with its functions.

A tree that came from CoNLL-U gets back all that a tree has no place for: the comments, multiword
tokens and MISC, and while its dependencies are the same, the empty nodes and DEPS.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from ...trees import Tree
from ...trees.notation import escape
from ..schemes.arcs import conventional_dependencies
from ..schemes.features import is_universal
from ..schemes.heads import with_heads
from ..schemes.traces import without_traces
from ..schemes.universal.words import TAGS
from .building import Malformed
from .conllu_sentences import EMPTY, NO_SPACE, Row, Sentence, sentence_of
from .conllu_trees import tree_of

_CONTROL = r"[\x00-\x1f\x85\u2028\u2029]"
# A form or lemma may have single spaces inside it. No other field has any.
_UNSAFE_IN_WORD = re.compile(rf"{_CONTROL}|^ | $|(?<= ) ")
_UNSAFE_IN_LABEL = re.compile(rf"{_CONTROL}| ")
_UNSAFE_IN_MISC = re.compile(rf"{_CONTROL}|[ |=]")
_ALSO_XPOS = {"ADV", "SYM"}


def write(trees: Iterable[Tree]) -> Iterator[str]:
    for number, tree in enumerate(map(without_traces, trees), 1):
        if not tree.words:
            continue
        rows, original = _rows(with_heads(tree)), sentence_of(tree)
        comments = {"sent_id": _label(tree.id or str(number)), "text": _text(rows)}
        lines = list(map("\t".join, rows))
        if original is not None:
            lines = list(_restored(rows, original))
            comments["text"] = original.text
            if tree.id and tree.id != original.comments.get("sent_id"):
                lines = [line for line in lines if not re.match(r"#\s*sent_id\s*=", line)]
                original.comments.pop("sent_id", None)
            for key in original.comments:
                comments.pop(key, None)
        header = [f"# {key} = {value}" for key, value in comments.items()]
        yield "\n".join([*header, *lines, "\n"])


def _rows(tree: Tree) -> list[Row]:
    tags, rows = set(tree.tags), []
    is_joined = [end == start for (_, end), (start, _) in pairwise(tree.offsets)]
    for leaf, (head, index, label) in zip(
        tree.leaves, conventional_dependencies(tree), strict=True
    ):
        form, lemma = _word(tree.words[index]), _word(leaf.lemma)
        arc = ("0", "root") if head == index else (str(head + 1), _label(label))
        # UPOS and FEATS are for the universal inventories, which a treebank's own are not.
        upos = leaf.label if tags <= TAGS else EMPTY
        xpos = _label(leaf.label) if upos == EMPTY or tags <= _ALSO_XPOS else EMPTY
        features, misc = EMPTY, []
        if leaf.morph and is_universal(leaf.morph):
            features = leaf.morph
        elif leaf.morph:
            misc.append(f"Morph={escape(leaf.morph, _UNSAFE_IN_MISC)}")
        if index < len(is_joined) and is_joined[index]:
            misc.append(NO_SPACE)
        cells = form, lemma, upos, xpos, features, *arc, EMPTY, "|".join(misc) or EMPTY
        rows.append(Row(str(index + 1), *cells))
    return rows


def _text(rows: list[Row]) -> str:
    return "".join(row.with_space() for row in rows).rstrip(" ")


def _restored(rows: list[Row], original: Sentence) -> Iterator[str]:
    """The sentence's own lines, with what the tree says of each word."""
    is_unchanged = _has_arcs_of(rows, original)
    waiting = iter(rows)
    for line in original.lines:
        if line.startswith("#"):
            yield line
            continue
        old = Row.of(line)
        if "-" in old.id or ("." in old.id and is_unchanged):
            yield "\t".join(old)
        elif "." not in old.id:
            new = next(waiting)
            columns = ["lemma", "feats", "xpos" if new.upos == EMPTY else "upos"]
            if not is_unchanged:
                columns += ["head", "deprel"]
                old = old._replace(deps=EMPTY)
            known = {name: getattr(new, name) for name in columns if getattr(new, name) != EMPTY}
            yield "\t".join(old._replace(**known))


def _has_arcs_of(rows: list[Row], original: Sentence) -> bool:
    """Phrases do not tell the head of every comma, so the original is compared as a tree too."""
    arcs = [(row.head, row.deprel) for row in rows]
    if arcs == [(row.head, row.deprel) for row in original.words]:
        return True
    try:
        return arcs == [(row.head, row.deprel) for row in _rows(tree_of(original))]
    except Malformed:
        return False


def _word(text: str | None) -> str:
    return escape(text, _UNSAFE_IN_WORD) if text else EMPTY


def _label(text: str) -> str:
    return escape(text, _UNSAFE_IN_LABEL) or EMPTY
