"""A result's receipt says which input it was made from.

It goes by content: `mv`, `cp -p`, `rsync` and `unzip` all give a new file an old date.
"""

import hashlib
import json
from pathlib import Path

from ..treebanks.io.output import write_text

_BLOCK_SIZE = 1 << 20


def write_receipt(receipt: Path, source: Path, name: str) -> None:
    receipt.parent.mkdir(exist_ok=True)
    write_text([json.dumps({"input": name, "sha256": _digest(source)}), "\n"], receipt)


def matches_receipt(receipt: Path, source: Path) -> bool:
    try:
        recorded = json.loads(receipt.read_bytes())["sha256"]
    except (ValueError, KeyError, TypeError):
        return False
    return recorded is not None and recorded == _digest(source)


def _digest(source: Path) -> str | None:
    if not source.is_file():
        return None  # A pipe can be read only once.
    digest = hashlib.sha256()
    with source.open("rb") as stream:
        while block := stream.read(_BLOCK_SIZE):
            digest.update(block)
    return digest.hexdigest()
