"""Penn Treebank brackets: `( (S (NP-SBJ-1 (PRP It)) (VP (VBZ rains))) )`.

Whatever the dialect that was read, a tree comes out as the Penn Treebank would have it, and is
written so. All that follows a phrase's category, indices included, is its function: `SBJ-1`.
Empty elements are words with the tag `-NONE-`.
"""

import logging
import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache, partial
from typing import NamedTuple

from ....errors import TreebankError
from ....trees import Node, Tree
from ....trees.notation import ESCAPE, RESERVED, escape, full_label, spell, to_brackets, unescape
from ....trees.traversal import top_down
from ..building import EMPTY_TAG, Malformed, Text, optional
from .dialects import PENN, Dialect, dialect_named
from .leaves import split_lemma
from .metadata import drop_metadata
from .nesting import Brackets, outermost, read_brackets, read_label

_NAMES = {"(": "-LRB-", ")": "-RRB-"}
_UNSAFE_IN_WORD = re.compile(rf"[()]|-(?=[LR][RSC]B)|\\(?=[/*])|{RESERVED}")
_UNSAFE_IN_CATEGORY = re.compile(rf"[()]|[-=]|{RESERVED}")
_LIKE_DISCBRACKET = re.compile(r"^([0-9]+)=")
_LEMMA_FEATURE = re.compile(r"lem(?:ma)?=(.*)")

logger = logging.getLogger(__name__)


class _Label(NamedTuple):
    label: str
    function: str | None = None
    lemma: str | None = None
    morph: str | None = None


def read(text: Text) -> Iterator[Tree | Malformed]:
    dialect = dialect_named(text.dialect or PENN.name)
    build = partial(_build, dialect, text.name)
    return read_brackets(text, build, dialect.between, dialect.has_markup)


def write(trees: Iterable[Tree]) -> Iterator[str]:
    """A tree without words stands for an empty line of a parser's input, and gives one."""
    for number, tree in enumerate(trees, 1):
        if tree.words and tree.is_discontinuous:
            name = f"tree {number}" + (f" (id {tree.id})" if tree.id else "")
            raise TreebankError(
                f"{name} is discontinuous, which plain brackets cannot show; write discbracket, "
                "or convert with --continuous, --discontinuous split or --discontinuous raise"
            )
        yield _to_bracket(tree) + "\n" if tree.words else "\n"


def read_word(word: str, dialect: Dialect = PENN) -> str:
    """A word without its escapes: `{` for `-LCB-`."""
    if word.isalnum() or len(word) == 1:
        return word
    return _escapes(dialect).sub(lambda m: dialect.escapes.get(m[0]) or unescape(m[0]), word)


def _build(dialect: Dialect, name: str, brackets: Brackets) -> Tree | None:
    had_metadata = drop_metadata(brackets, dialect)
    if had_metadata and not brackets.top.children:
        return None
    if dialect.leaf:
        for node in list(brackets.top.walk()):
            dialect.leaf(node, brackets.words)
    if brackets.oddities:
        brackets.require_plain(f" (read in the dialect {dialect.name}; --dialect names another)")
        for line in brackets.dissolve_unlabelled():
            logger.warning("%s, line %d: a bracket without a label is dissolved", name, line)
    if had_metadata or dialect.leaf:
        _renumber(brackets)
    if dialect.lemma_separator:
        _split_lemmas(brackets, dialect)
    words = brackets.words.copy()
    for index, word in enumerate(words):
        if word.isalpha():
            continue
        words[index], leaf = read_word(word, dialect), brackets.leaves[index]
        if word[0] in "*0" and _is_empty(word, leaf.label, dialect):
            leaf.children, leaf.index = [Node(EMPTY_TAG, index=index)], -1
    _read_labels(brackets.top, dialect)
    tree = brackets.to_tree(words)
    if tree.words != brackets.words:
        pairs = zip(tree.words, brackets.words, strict=True)
        tree.spellings = {a: b for a, b in pairs if a != b and read_word(b) == a and "#" not in b}
    return tree


def _renumber(brackets: Brackets) -> None:
    brackets.leaves = [node for node in brackets.top.walk() if node.is_leaf]
    brackets.words = [brackets.words[leaf.index] for leaf in brackets.leaves]
    for index, leaf in enumerate(brackets.leaves):
        leaf.index = index


def _split_lemmas(brackets: Brackets, dialect: Dialect) -> None:
    for leaf, word in zip(brackets.leaves, brackets.words, strict=True):
        if not _is_empty(word, leaf.label, dialect):
            brackets.words[leaf.index], leaf.lemma = split_lemma(word, dialect.lemma_separator)


def _is_empty(word: str, label: str, dialect: Dialect) -> bool:
    """Whether a word is an empty element that stands right under its phrase."""
    if label == EMPTY_TAG or not dialect.empty.fullmatch(word):
        return False
    if word[0] == "0":
        return not dialect.numeral_tags.fullmatch(label)
    return word != "*" or not dialect.symbol_tags.fullmatch(label)


def _read_labels(top: Node, dialect: Dialect) -> None:
    for node in top_down(top):
        if parts := _divide(node.label, dialect, node.index >= 0):
            node.label, node.function = parts.label, parts.function
            node.lemma, node.morph = parts.lemma or node.lemma, parts.morph or node.morph
        if node.lemma:
            node.lemma = read_word(node.lemma, dialect)


@lru_cache(maxsize=4096)
def _divide(label: str, dialect: Dialect, is_tag: bool) -> _Label | None:
    """None for a label that is to stay as it is."""
    matches = (form.fullmatch(label) for form in (dialect.tags if is_tag else dialect.phrases))
    if not (match := next(filter(None, matches), None)):
        return None if read_label(label) == label else _Label(read_label(label))
    parts = match.groupdict("")
    lemma, features = parts.get("lemma"), []
    for feature in parts.get("morph", "").split("|"):
        if named := _LEMMA_FEATURE.fullmatch(feature):
            lemma = named[1]
        elif feature != "_":
            features.append(feature)
    function, morph = unescape(parts.get("function", "")), "|".join(features)
    return _Label(read_label(parts["label"]), function or None, optional(lemma), optional(morph))


@cache
def _escapes(dialect: Dialect) -> re.Pattern[str]:
    return re.compile("|".join([*map(re.escape, dialect.escapes), ESCAPE]))


def _write_word(word: str, tag: str) -> str:
    word = _UNSAFE_IN_WORD.sub(lambda match: _NAMES.get(match[0]) or spell(match[0]), word)
    if word[:1] in "*0" and _is_empty(word, tag, PENN):
        return spell(word[0]) + word[1:]
    return _LIKE_DISCBRACKET.sub(lambda match: match[1] + spell("="), word)


def _to_bracket(tree: Tree) -> str:
    spellings = tree.spellings or {}

    def content(node: Node) -> str:
        label = full_label(node)
        if node.is_leaf:
            word = tree.words[node.index]
            return f"{escape(label)} {spellings.get(word) or _write_word(word, label)}"
        category, function = escape(label, _UNSAFE_IN_CATEGORY), escape(node.function or "")
        return f"{category}-{function}" if function[:1] not in "=" else category + function

    return to_brackets(outermost(tree), content)
