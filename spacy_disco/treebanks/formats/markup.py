"""Streaming XML that may hold several documents in a row, as compact Alpino corpora do."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from lxml import etree

from .building import Malformed

Element = Any  # lxml's stubs type every attribute as `str | bytes | None`.

# Documents lose their prologue and go inside one element. No DTD is allowed there, so no entity
# can be declared, which makes it safe to lift the parser's limit on depth.
_OPEN, _CLOSE = "<end-of-file>", "</end-of-file>"
_PROLOGUE = re.compile(r"<\?xml\s[^>]*>|<!DOCTYPE[^>\[]*>")
_OPTIONS: dict[str, Any] = {
    "resolve_entities": "internal",
    "huge_tree": True,
    "collect_ids": False,
    "remove_blank_text": True,
}
_PARSER = etree.XMLParser(**_OPTIONS)
_PLACE = re.compile(r",? line \d+, column \d+$")


def elements(blocks: Iterable[str], *names: str) -> Iterator[Element]:
    """The elements with one of these names. Each may be freed when the next is asked for."""
    tags = [f"{{*}}{name}" for name in names]
    blocks = map(_without_prologue, blocks)
    start = list(islice(blocks, 2))
    if len(start) == 1:
        # For a small file, a pull parser takes half as long again.
        with suppress(etree.XMLSyntaxError):
            return etree.fromstring(_OPEN + start[0] + _CLOSE, _PARSER).iter(*tags)
    return _pull(chain(start, blocks), tags)


def _pull(blocks: Iterable[str], tags: list[str]) -> Iterator[Element]:
    parser = etree.XMLPullParser(events=("end",), tag=tags, **_OPTIONS)
    for block in chain([_OPEN], blocks, [_CLOSE]):
        fault = None
        try:
            parser.feed(block)
            if block is _CLOSE:
                parser.close()
        except etree.XMLSyntaxError as error:
            fault = Malformed(error.lineno, f"malformed XML: {_PLACE.sub('', error.msg)}")
        events: Any = parser.read_events()
        for _, element in events:
            if fault and not element.xpath("following::*[1]"):
                break  # It may have been closed by the fault and not by its end tag.
            yield element
            element.clear()
            while element.getprevious() is not None:
                del element.getparent()[0]
        if fault:
            raise fault


def _without_prologue(block: str) -> str:
    block = _PROLOGUE.sub(lambda match: "\n" * match[0].count("\n"), block)
    if "<!DOCTYPE" in block:
        raise Malformed(None, "XML that declares entities or its own DTD is not read; remove that")
    return block
