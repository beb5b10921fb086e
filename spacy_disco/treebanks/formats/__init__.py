"""One module a format.

A reader takes a `Text` and yields a `Tree` or a `Malformed` for each sentence; it raises
`Malformed` when it cannot go on. A writer takes trees and yields the text of each.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from ...trees import Tree
from . import alpino, conllu, conllu_trees, csv, export, json, tiger
from .brackets import bracket, discbracket
from .building import Malformed, Text
from .conllu_sentences import is_conllu

READERS: dict[str, Callable[[Text], Iterator[Tree | Malformed]]] = {
    "export": export.read,
    "tiger": tiger.read,
    "alpino": alpino.read,
    "discbracket": discbracket.read,
    discbracket.WITH_FUNCTIONS: partial(discbracket.read, functions=True),
    "bracket": bracket.read,
    "conllu": conllu_trees.read,
    "json": json.read,
    "jsonl": json.read,
}
WRITERS: dict[str, Callable[[Iterable[Tree]], Iterator[str]]] = {
    "export": export.write,
    "discbracket": discbracket.write,
    discbracket.WITH_FUNCTIONS: partial(discbracket.write, functions=True),
    "bracket": bracket.write,
    "tiger": tiger.write,
    "conllu": conllu.write,
    "json": json.write,
    "jsonl": json.write_lines,
    "csv": csv.write,
    "tsv": partial(csv.write, separator="\t"),
}

_JSON = re.compile(r"\s*(?:\[\s*)?\{|\s*\[\s*\]\s*\Z")
_TREE_IN_JSON = re.compile(r'"constituents"\s*:\s*\[|"tokens"\s*:\s*\[\s*\{\s*"word"|\A[][\s]*\Z')
_XML = re.compile(r"\s*<")
_ALPINO = re.compile(r"<alpino_ds\b")
_TIGER = re.compile(r"<(\w+:)?(graph|terminals|subcorpus|feature\s[^<>]*\bdomain)\b")
_EXPORT = re.compile(r"^[ \t]*#(BOS|BOT|FORMAT)\b", re.MULTILINE)
_BRACKETS = re.compile(r"(?:[ \t]*(?:(?:#|%%|;|\*x\*|//).*)?\n)*(?:[ \t]*\(|/~?\*\n(?s:.*)\n\()")
_TREE_IN_MARKUP = re.compile(
    r"(?:^|>)[ \t]*\(\s*[^\s()]*\s*\([^\s()]+\s[^<>]*\)\s*\)", re.MULTILINE
)
_LEAF = re.compile(r"\([^ \t\n()]+[ \t\n]+([^ \t\n()]+)[ \t\n]*\)")
_POSITION = re.compile(r"[0-9]+=")
_SENTENCE_AFTER_TREE = re.compile(r"\)\t[^ \t\n]")
_COMMENT_AFTER_TREE = re.compile(r"(?<=\))\t(?![ \t]*[()]).*")


def detect_format(start: str) -> str | None:
    """The format of a file that starts with this text."""
    if _JSON.match(start):
        return "json" if _TREE_IN_JSON.search(start) else None
    if _XML.match(start):
        if _ALPINO.search(start):
            return "alpino"
        if _TIGER.search(start):
            return "tiger"
        return "bracket" if _TREE_IN_MARKUP.search(start) else None
    if is_conllu(start):
        return "conllu"
    if _EXPORT.search(start):
        return "export"
    if _BRACKETS.match(start) or _is_mostly_brackets(start):
        words = _LEAF.findall(_COMMENT_AFTER_TREE.sub("", start))
        has_positions = str.isdecimal if _SENTENCE_AFTER_TREE.search(start) else _POSITION.match
        positions = sum(1 for word in words if _POSITION.match(word) or has_positions(word))
        return "discbracket" if 2 * positions > len(words) else "bracket"
    return None


def chosen_format(named: str | None, detected: str | None) -> str | None:
    """Asking for discbracket's functions leaves the other files of a command as they are."""
    if named == discbracket.WITH_FUNCTIONS and detected not in (None, "discbracket"):
        return detected
    return named or detected


def _is_mostly_brackets(start: str) -> bool:
    """For a file that opens with a title, or whose first tree is damaged."""
    lines = [line for line in map(str.strip, start.split("\n")) if line and line[0] not in "#%;"]
    return 2 * sum(line[0] in "()" for line in lines) > len(lines) and "))" in start.replace(
        " ", ""
    )
