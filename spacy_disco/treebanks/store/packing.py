"""A whole tree as bytes: compressed JSON, whose checksum shows damage."""

import json
import zlib
from typing import Any

from ...trees import Tree, records
from ...trees.marks import NO_MARKS, Marks
from .database import Damaged


def pack(tree: Tree) -> bytes:
    record = records.encode(tree) | {"words": tree.words}
    if tree.spellings is not None:
        record["spellings"] = dict(tree.spellings)
    if tree.conllu:
        record["conllu"] = tree.conllu
    marks = [node.marks for node in tree.root.walk()]
    if marks.count(NO_MARKS) < len(marks):
        record["marks"] = [each._asdict() for each in marks]
    return zlib.compress(json.dumps(record, separators=(",", ":"), default=float).encode(), 1)


def unpack(packed: bytes) -> Tree:
    try:
        record = json.loads(zlib.decompress(packed))
    except (zlib.error, TypeError):
        raise Damaged("a tree cannot be read") from None
    tree = records.decode(record, record["words"])
    tree.spellings = record.get("spellings")
    tree.conllu = record.get("conllu", ())
    tree.usages = _frozen(tree.usages)
    tree.signatures = _frozen(tree.signatures)
    if "marks" in record:
        for node, fields in zip(tree.root.walk(), record["marks"], strict=True):
            node.marks = Marks(**{name: _frozen(value) for name, value in fields.items()})
    return tree


def _frozen(value: Any) -> Any:
    """JSON gives lists for tuples."""
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
