"""Cutting a file of brackets where its layout starts a tree, so that a fault spoils only one.

Counting brackets is not enough. After a missing one the tree would swallow the rest of the file,
and after a stray one its last phrases would pass for sentences.
"""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, chain, islice, pairwise
from statistics import mode
from typing import NamedTuple

from ..building import ROOT_LABELS

OPENERS = ROOT_LABELS | {"S1"}
"""The labels that only a tree's outermost bracket has. Charniak's parser writes `S1`."""

_BEFORE_TAIL = re.compile(r"\) *\t(?![ \t]*[()]).*")
"""The end of a tree, and the comment after it."""
_LABEL = re.compile(r"\(\s*([^\s()]*)", re.ASCII)
_OPENING = re.compile(r"[(\s]*[^\s()=-]*")
_OPEN_TAG, _LAST_WORD = re.compile(r"\([^\s()]+$"), re.compile(r"[^\s()]+\s*\)")
_LOST_BRACKET = re.compile(r"[^\s()]+\s+\(")
_SAMPLE_LINES = 100


class Passage(NamedTuple):
    """The text of one tree, or of several that the layout does not tell apart."""

    line: int
    text: str
    id: str | None = None


@dataclass(slots=True)
class _Line:
    """A line, with those after it that are indented under it."""

    number: int
    last_number: int
    text: str
    indent: int
    label: str | None
    """That of the bracket with which the line starts."""
    balance: int
    is_set_off: bool
    """Whether an empty line, a comment or markup stands before it."""
    follows_end_tag: bool
    id: str | None

    @property
    def start(self) -> str | None:
        """The label, or for want of one the spelling that tells `( (S` from `((S`."""
        return self.text[:2] if self.label == "" else self.label


class _Layout(NamedTuple):
    margin: int
    is_wrapped: bool
    """Whether trees go on at the margin, so that a bracket there may be a mere phrase."""
    is_double_spaced: bool
    """Whether trees go on after an empty line."""
    root: str | None
    """How trees start, if they have a root."""
    top_label: str | None
    """That of the first sentence's largest phrase."""


def passages(lines: Iterable[tuple[int, str]], between: re.Pattern[str]) -> Iterator[Passage]:
    """`between` matches what may stand between trees, and its group `id` names the next one."""
    content = _content(_without_block_comments(lines), between)
    sample = list(islice(content, _SAMPLE_LINES))
    layout = _layout(sample)
    for run in _runs(chain(sample, content), layout):
        for part in _parts(run, layout) if run[1:] else [run]:
            text = part[0].text
            for before, line in pairwise(part):
                text += "\n" * (line.number - before.last_number) + line.text
            yield Passage(part[0].number, text, part[0].id)


def opening(text: str) -> str:
    """A tree's text up to its first category: `( (S`."""
    found = _OPENING.match(text)
    return found[0] if found else ""


def _without_block_comments(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """CorpusSearch puts `/*` and `*/` on lines of their own. One that never ends is kept."""
    comment: list[tuple[int, str]] = []
    for number, line in lines:
        if comment or (line[:1] == "/" and line.rstrip() in ("/*", "/~*")):
            comment.append((number, line))
            if line.rstrip() in ("*/", "*~/"):
                yield number, ""
                comment = []
        else:
            yield number, line
    yield from comment


def _content(lines: Iterable[tuple[int, str]], between: re.Pattern[str]) -> Iterator[_Line]:
    last: _Line | None = None
    is_set_off, follows_end_tag, id = True, False, None
    for number, line in lines:
        text = line.strip(" \t")
        if text and (text[0] != "(" or text[-1] == ">") and not _is_wrapped_word(text, last):
            if found := between.match(text):
                is_set_off, id = True, found.groupdict().get("id") or id
                follows_end_tag |= text.startswith("</")
            text = between.sub("", text).strip(" \t")
        if not text:
            is_set_off = True
            continue
        indent, tree = line.find(text), text
        if "\t" in line:
            indent, tree = len(line[:indent].expandtabs()), _BEFORE_TAIL.sub(")", text)
        balance = tree.count("(") - tree.count(")")
        if last and not is_set_off and _goes_on(last, text, indent):
            last.text += "\n" + text
            last.last_number = number
            last.balance += balance
            continue
        if last:
            yield last
        label = match[1] if (match := _LABEL.match(text)) else None
        last = _Line(number, number, text, indent, label, balance, is_set_off, follows_end_tag, id)
        is_set_off, follows_end_tag, id = False, False, None
    if last:
        yield last


def _goes_on(last: _Line, text: str, indent: int) -> bool:
    return last.balance > 0 and indent > last.indent and not _has_same_root(text, last)


def _has_same_root(text: str, first: _Line) -> bool:
    """Whether a line starts with the root that a tree did, which is never a phrase of that tree."""
    if first.label not in OPENERS or not text.startswith(first.text[:2]):
        return False
    return opening(text) == opening(first.text)


def _is_wrapped_word(text: str, before: _Line | None) -> bool:
    """A word on the line after its tag may look like a comment: `(#` and then `#)`."""
    return bool(before and _OPEN_TAG.search(before.text[-40:]) and _LAST_WORD.match(text))


def _layout(sample: list[_Line]) -> _Layout:
    margin = min((line.indent for line in sample if line.label is not None), default=0)
    starts = [
        place
        for place, line in enumerate(sample)
        if line.label is not None and line.indent == margin
    ]
    # The first tree may have lost its first bracket.
    texts = (f"({x.text}" if x.label is None else x.text for x in sample if "(" in x.text)
    labels = (found[1] for text in texts for found in _LABEL.finditer(text))
    top_label = next((label for label in labels if label not in OPENERS), None)
    opens = closes = 0
    for start, end in pairwise([*starts, len(sample)]):
        balance = sum(line.balance for line in sample[start:end])
        opens += balance > 0
        closes += balance < 0 and sample[start].label not in (*OPENERS, top_label)
    # A few lines that do not balance are faults. Many are a way of writing.
    is_wrapped = 20 * min(opens, closes) >= max(len(starts), 1)
    roots = [sample[start].start for start in starts if sample[start].label in OPENERS]
    # One bracket without a label may be a fault.
    has_roots = len(roots) > 1 or OPENERS.intersection(roots)
    ends = [line for line in sample if line.balance < 0 and line.indent > margin]
    is_double_spaced = len(ends) > 1 and all(line.is_set_off for line in ends)
    root = mode(roots) if has_roots else None
    return _Layout(margin, is_wrapped, is_double_spaced, root, top_label)


def _runs(lines: Iterable[_Line], layout: _Layout) -> Iterator[list[_Line]]:
    """Cut at the lines that surely start a tree."""
    run: list[_Line] = []
    depth = 0
    for line in lines:
        if run and _starts_tree(line, run, depth, layout):
            yield run
            run, depth = [], 0
        run.append(line)
        depth += line.balance
    if run:
        yield run


def _starts_tree(line: _Line, run: list[_Line], depth: int, layout: _Layout) -> bool:
    if line.follows_end_tag:
        return True
    first = run[0]
    margin = layout.margin if first.label is None else first.indent
    if depth > 0:
        if line.indent > margin:
            return False
        if line.label is None:
            return line.is_set_off and bool(_LOST_BRACKET.match(line.text))
        if line.label == "" and layout.is_wrapped:
            # A bracket without a label may also be a slip inside a tree.
            return line.is_set_off or opening(line.text) == opening(first.text)
        if line.label in OPENERS:
            return line.label == first.label or ")" in run[-1].text
        if line.is_set_off and ")" in run[-1].text:
            return True
        return line.label == first.label and not layout.is_wrapped
    if line.text[0] == ")":
        return False
    if line.is_set_off or line.label in OPENERS:
        return True
    # `( (S` that has lost its first bracket stands one column further in.
    if line.indent > margin + (first.label == "" and depth == 0):
        return False
    if not layout.is_wrapped or line.label is None:
        return True
    return line.label == layout.top_label and first.text not in OPENERS


def _parts(run: list[_Line], layout: _Layout) -> Iterator[list[_Line]]:
    """A run that never closes ends before the first tree that does not go on to close it."""
    pending = deque([run])
    while pending:
        run = pending.popleft()
        depths = [0, *accumulate(line.balance for line in run)]
        cut = _first_cut(run, depths, layout) if depths[-1] > 0 else None
        yield run[:cut]
        if cut:
            pending.extendleft(reversed(list(_runs(run[cut:], layout))))


def _first_cut(run: list[_Line], depths: list[int], layout: _Layout) -> int | None:
    lowest_from = list(accumulate(reversed(depths), min))[::-1]
    for place, line in enumerate(run[1:], 1):
        if line.label is None or depths[place] > lowest_from[place]:
            continue
        if line.indent > run[0].indent:
            is_apart = line.is_set_off and not layout.is_double_spaced
            if is_apart or _has_same_root(line.text, run[0]):
                return place
            continue
        is_like_tree = line.start == (layout.root or layout.top_label)
        if depths[place] == 0 or is_like_tree or not layout.is_wrapped:
            return place
    return None
