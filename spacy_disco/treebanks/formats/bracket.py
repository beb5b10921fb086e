"""Penn Treebank brackets: `( (S (NP-SBJ-1 (PRP It)) (VP (VBZ rains))) )`.

All that follows a phrase's category, indices included, is its function: `SBJ-1`. Empty elements
are words with the tag `-NONE-`. Tags are never split.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from ...errors import TreebankError
from ...trees import Node, Tree
from ...trees.notation import ESCAPE, RESERVED, escape, full_label, spell, to_brackets, unescape
from .building import Malformed, Text
from .nesting import Brackets, outermost, read_brackets, read_label

_NAMED = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_NAMES = {bracket: name for name, bracket in _NAMED.items()}
_WORD_ESCAPE = re.compile(rf"-[LR][RSC]B-|{ESCAPE}")
_UNSAFE_IN_WORD = re.compile(rf"[()]|-(?=[LR][RSC]B)|{RESERVED}")
_UNSAFE_IN_CATEGORY = re.compile(rf"[()]|[-=]|{RESERVED}")
_LIKE_DISCBRACKET = re.compile(r"^([0-9]+)=")
_CATEGORY_AND_FUNCTION = re.compile(r"([^-=]+)(?:-|(?==))(.+)")


def read(text: Text) -> Iterator[Tree | Malformed]:
    return read_brackets(text, _build)


def write(trees: Iterable[Tree]) -> Iterator[str]:
    for number, tree in enumerate(trees, 1):
        if tree.is_discontinuous:
            name = f"tree {number}" + (f" (id {tree.id})" if tree.id else "")
            raise TreebankError(
                f"{name} is discontinuous, which plain brackets cannot show; write discbracket, "
                "or convert with --discontinuous split or --discontinuous raise"
            )
        yield _to_bracket(tree) + "\n"


def _build(brackets: Brackets) -> Tree:
    for node in brackets.top.bottom_up():
        if node.children:
            node.label, node.function = _category_and_function(node.label)
        else:
            node.label = read_label(node.label)
    return brackets.to_tree(list(map(_read_word, brackets.words)), brackets.tail or None)


@lru_cache(maxsize=4096)
def _category_and_function(label: str) -> tuple[str, str | None]:
    match = _CATEGORY_AND_FUNCTION.fullmatch(label)
    return (read_label(match[1]), unescape(match[2])) if match else (read_label(label), None)


def _read_word(word: str) -> str:
    if word.isalnum():
        return word
    return _WORD_ESCAPE.sub(lambda match: _NAMED.get(match[0]) or unescape(match[0]), word)


def _write_word(word: str) -> str:
    word = _UNSAFE_IN_WORD.sub(lambda match: _NAMES.get(match[0]) or spell(match[0]), word)
    return _LIKE_DISCBRACKET.sub(lambda match: match[1] + spell("="), word)


def _to_bracket(tree: Tree) -> str:
    def content(node: Node) -> str:
        label = full_label(node)
        if node.is_leaf:
            return f"{escape(label)} {_write_word(tree.words[node.index])}"
        category, function = escape(label, _UNSAFE_IN_CATEGORY), escape(node.function or "")
        return f"{category}-{function}" if function[:1] not in "=" else category + function

    return to_brackets(outermost(tree), content)
