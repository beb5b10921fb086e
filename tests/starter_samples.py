"""The short sentences with which each starter begins, as treebanks that are quick to train on."""

import atexit
import shutil
import tempfile
from pathlib import Path

from spacy_disco import starter

_FOLDER = Path(tempfile.mkdtemp())
atexit.register(shutil.rmtree, _FOLDER, ignore_errors=True)


def _beginning(lang, size):
    source = starter.TREEBANKS[lang]
    lines = source.read_text("utf-8").splitlines(keepends=True)
    end = size if source.suffix == ".mrg" else lines.index(f"#EOS {size}\n") + 1
    (_FOLDER / source.name).write_text("".join(lines[:end]), "utf-8")
    return _FOLDER / source.name


TREEBANKS = {lang: _beginning(lang, n) for lang, n in {"de": 239, "en": 124, "nl": 151}.items()}
