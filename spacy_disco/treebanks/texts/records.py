"""The texts of JSON Lines, or of a JSON array of objects."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ..formats.building import Malformed
from ..formats.json_values import read_values
from .fields import Fields
from .lines import Lines
from .passages import Passage

# Numbers stay as they are written, and pandas' NaN is an empty value.
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=lambda _: None)
# Half an emoji, left where a text was cut short. No encoding can hold it.
_SURROGATE = re.compile("[\ud800-\udfff]")


def read_records(lines: Lines, fields: Fields) -> Iterator[Passage]:
    for number, value in enumerate(read_values(lines.blocks(), _DECODER), 1):
        if isinstance(value, Malformed):
            raise value
        if not isinstance(value.data, dict):
            example = json.dumps({fields.text_name: "..."})
            raise Malformed(value.line, f"expected an object such as {example}")
        items = _flattened(value.data)
        text_at, id_at = fields.find([key for key, _ in items], value.line)
        text = _string(*items[text_at], value.line)
        name = "" if id_at is None else _string(*items[id_at], value.line)
        passage = Passage(text, lines.file, value.line, name or None, ends_block=value.ends_block)
        yield passage._replace(number=number) if value.is_in_array else passage


def _flattened(record: dict[str, Any]) -> list[tuple[str, Any]]:
    """The key `body` of the object `review` is the field `review.body`."""
    items, objects = [], [("", record)]
    for prefix, each in objects:
        for key, value in each.items():
            if isinstance(value, dict) and value:
                objects.append((f"{prefix}{key}.", value))
            else:
                items.append((prefix + key, value))
    return items


def _string(key: str, value: Any, line: int) -> str:
    if value is None:
        return ""
    if not isinstance(value, str):
        raise Malformed(line, f"the field {key!r} is no string: {json.dumps(value)[:40]}")
    return _SURROGATE.sub("\ufffd", value)
