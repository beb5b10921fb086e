"""A stream of JSON values: one on each line, indented, or the elements of an array."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from .building import Malformed

_VISIBLE = re.compile(r"\S")
_DECODER = json.JSONDecoder()


class Value(NamedTuple):
    line: int
    data: Any
    is_in_array: bool
    ends_block: bool
    """Whether the next value needs more input, for which a pipe may keep us waiting."""


def read_values(
    blocks: Iterable[str], decoder: json.JSONDecoder = _DECODER, first_keys: Sequence[str] = ()
) -> Iterator[Value | Malformed]:
    """Each value as soon as it is complete. A fault costs only the value that it is in.

    After a fault, an object that starts with one of `first_keys` is a value wherever it stands.
    """
    cursor = _Cursor(blocks)
    is_in_array = False
    while first := cursor.next_visible():
        if first in (",]" if is_in_array else "["):
            is_in_array = first != "]"
            cursor.move_to(cursor.place + 1)
            continue
        line = cursor.line
        try:
            data = cursor.decode(decoder)
        except (ValueError, RecursionError) as error:
            cause = getattr(error, "msg", str(error)).removesuffix(" at")
            yield Malformed(line, f"what starts here is not valid JSON ({cause})")
            cursor.skip_value(first_keys)
        else:
            yield Value(line, data, is_in_array, cursor.is_at_end())
    if is_in_array:
        yield Malformed(cursor.line, "the array has no closing ], so the file may be cut short")


class _Cursor:
    """A place in the text, which is read a block at a time."""

    def __init__(self, blocks: Iterable[str]) -> None:
        self._blocks = iter(blocks)
        self._text = ""
        self.place, self.line = 0, 1

    def move_to(self, place: int) -> None:
        self.line += self._text.count("\n", self.place, place)
        self.place = place

    def is_at_end(self) -> bool:
        return not _VISIBLE.search(self._text, self.place)

    def next_visible(self) -> str:
        """Move past white space, and return the character there. There is none at the end."""
        while True:
            if visible := _VISIBLE.search(self._text, self.place):
                self.move_to(visible.start())
                return visible[0]
            if not self._read_more():
                return ""

    def decode(self, decoder: json.JSONDecoder) -> Any:
        while True:
            try:
                data, end = decoder.raw_decode(self._text, self.place)
            except json.JSONDecodeError as error:
                # Blocks are whole lines, so a value that goes on fails at the very end.
                if _VISIBLE.search(self._text, error.pos) or not self._read_more():
                    raise
            else:
                self.move_to(end)
                return data

    def skip_value(self, first_keys: Sequence[str]) -> None:
        """Move to the next object that has such a key, or opens a line and is indented no more."""
        indent = self.place - self._line_start()
        starts = [rf"\n[ \t]{{0,{indent}}}(?=[{{\]])"]
        starts += [rf'[\s\S](?=\{{\s*"{key}")' for key in first_keys]
        opening = re.compile("|".join(starts))
        while not (found := opening.search(self._text, self.place)):
            self.move_to(max(self.place, len(self._text) - 1))
            if not self._read_more():
                self.move_to(len(self._text))
                return
        self.move_to(found.end())

    def _line_start(self) -> int:
        return self._text.rfind("\n", 0, self.place) + 1

    def _read_more(self) -> bool:
        block = next(self._blocks, "")
        start = self._line_start()
        self._text, self.place = self._text[start:] + block, self.place - start
        return bool(block)
