"""A stored encoder: the files of Hugging Face's `save_pretrained`, with the weights in safetensors.

On disk they have a folder beside `model.bin`, which lists them with their checksums. In bytes they
are arrays among the model's others.
"""

import re
import shutil
import tempfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...._util.atomic import atomic_folder, recover_folder
from ...._util.scratch import SCRATCH_PREFIX
from ....errors import ModelError

_FOLDER = re.compile(r"encoder-[0-9a-f]{8}")
_CHUNK = 1 << 20


def store_encoder(shim: Any, beside: Path | None) -> dict[str, Any]:
    """What the model says of its encoder. Without a folder to write to, that is the whole files."""
    with tempfile.TemporaryDirectory(prefix=SCRATCH_PREFIX, dir=beside) as scratch:
        files = shim.save(Path(scratch))
        if beside is None:
            return {"contents": {file.name: np.fromfile(file, np.uint8) for file in files}}
        listing = {file.name: [file.stat().st_size, _checksum(file)] for file in files}
        # Other weights get another name, so the old model.bin is whole until it is replaced.
        name = f"encoder-{zlib.crc32(repr(listing).encode()):08x}"
        with atomic_folder(beside / name) as new:
            for file in files:
                file.rename(new / file.name)
    return {"folder": name, "files": listing}


def remove_other_encoders(beside: Path, kept: Mapping[str, Any] | None) -> None:
    """Those of the models that were saved here before."""
    for folder in beside.iterdir():
        is_kept = kept is not None and folder.name == kept["folder"]
        if _FOLDER.fullmatch(folder.name) and not is_kept:
            shutil.rmtree(folder, ignore_errors=True)


def load_encoder(shim: Any, stored: Mapping[str, Any], beside: Path | None, name: str) -> None:
    if "contents" in stored:
        shim.load_contents(dict(stored["contents"]))
        return
    if not _FOLDER.fullmatch(stored["folder"]):
        raise ValueError("the encoder's folder has an impossible name")
    if beside is None:
        raise ModelError(
            f"{name} lacks its encoder, which was saved in the folder {stored['folder']} beside "
            "model.bin. Open it with from_disk, or make the bytes with to_bytes."
        )
    folder = beside / stored["folder"]
    recover_folder(folder)
    for file_name, (size, checksum) in stored["files"].items():
        _check(folder / Path(file_name).name, size, checksum)
    shim.load(folder)


def _check(file: Path, size: int, checksum: int) -> None:
    if not file.is_file():
        raise ModelError(f"{file} is missing. Copy the pipeline again, whole.")
    found = file.stat().st_size
    if found != size:
        raise ModelError(f"{file} has {found} bytes in place of {size}. Copy it again.")
    if _checksum(file) != checksum:
        raise ModelError(f"{file} is damaged: its checksum is wrong. Copy or train it again.")


def _checksum(file: Path) -> int:
    checksum = 0
    with file.open("rb") as stream:
        while chunk := stream.read(_CHUNK):
            checksum = zlib.crc32(chunk, checksum)
    return checksum
