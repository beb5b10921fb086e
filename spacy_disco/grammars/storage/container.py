"""The model file: a header with a format version and a checksum, JSON, and the raw arrays.

Nothing in it is code, and the arrays are used in place.
"""

import json
import math
import struct
import zlib
from typing import Any

import numpy as np

from ...errors import ModelError

FORMAT_VERSION = 4
_MAGIC = b"spacy-disco\n"
# The magic, the version, the size and CRC-32 of the rest, the size of the JSON, and a spare zero.
_HEADER = struct.Struct(f"<{len(_MAGIC)}sIQIQI")
_DTYPES = ("<i4", "<f4", "<f8", "|u1", "|i1")
_ARRAY = "\0array"


def seal(content: dict[str, Any]) -> bytes:
    """Serialize JSON values and arrays."""
    return b"".join(sealed_pieces(content))


def sealed_pieces(content: dict[str, Any]) -> list[bytes | memoryview]:
    """What `seal` joins. The arrays are not copied, so a file can be written without a copy."""
    blobs: list[bytes | memoryview] = []

    def set_aside(array: np.ndarray) -> dict[str, Any]:
        dtype = array.dtype.newbyteorder("<").str
        place = {_ARRAY: [_DTYPES.index(dtype), sum(map(len, blobs)), array.shape]}
        raw = np.ascontiguousarray(array, dtype).reshape(-1).view(np.uint8).data
        blobs.extend((raw, _padding(len(raw))))
        return place

    text = json.dumps(content, default=set_aside, separators=(",", ":")).encode()
    text += _padding(len(text))
    body, checksum = [text, *blobs], 0
    for piece in body:
        checksum = zlib.crc32(piece, checksum)
    size = sum(map(len, body))
    return [_HEADER.pack(_MAGIC, FORMAT_VERSION, size, checksum, len(text), 0), *body]


def _padding(size: int) -> bytes:
    return b" " * (-size % 8)


def format_of(data: bytes) -> int:
    """0 if the data has no header."""
    return _HEADER.unpack_from(data)[1] if len(data) >= _HEADER.size else 0


def unseal(data: bytes, name: str) -> dict[str, Any]:
    if len(data) < _HEADER.size or not data.startswith(_MAGIC):
        raise ModelError(f"{name} is not a spacy-disco model file, or is cut off.")
    _, version, size, checksum, text_size, spare = _HEADER.unpack_from(data)
    body = memoryview(data)[_HEADER.size :]
    if version > FORMAT_VERSION:
        raise ModelError(
            f"{name} has format {version}, and this release reads up to {FORMAT_VERSION}. "
            "Upgrade spacy-disco."
        )
    if len(body) != size:
        raise ModelError(f"{name} has {len(body)} bytes in place of {size}. Copy it again.")
    if zlib.crc32(body) != checksum or version < 1 or spare:
        raise ModelError(f"{name} is damaged: its checksum is wrong. Copy or train it again.")

    def restore(mapping: dict[str, Any]) -> Any:
        if _ARRAY not in mapping:
            return mapping
        kind, offset, shape = mapping[_ARRAY]
        if offset % 8 or text_size % 8 or min(offset, *shape) < 0:
            raise ValueError("an array is out of place")
        flat = np.frombuffer(body, _DTYPES[kind], math.prod(shape), text_size + offset)
        return flat.reshape(shape)

    try:
        return dict(json.loads(bytes(body[:text_size]), object_hook=restore))
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError) as error:
        raise ModelError(f"{name} is damaged: {error}. Copy or train it again.") from None
