"""A corpus among the files that a user names, which may be piped in or packed in an archive."""

import io
import os
import shutil
import tempfile
import weakref
from collections.abc import Sequence
from pathlib import Path

from ...errors import TreebankError
from ..io.files import STDIN, File, Source, open_files, reporting_damage
from .corpus import Corpus
from .corrections import Corrections
from .database import APPLICATION_ID, MAGIC


def is_corpus(file: File) -> bool:
    """Any database that was named counts, to get the right error. In a folder only ours do."""
    header = file.stream.peek(100)
    is_ours = header[68:72] == APPLICATION_ID.to_bytes(4, "big")
    return header.startswith(MAGIC) and (is_ours or not file.is_member)


def real_path(file: File) -> str | None:
    """One name for all the ways to name a file, also in an archive. A pipe has none."""
    if file.is_member or os.path.isfile(file.name):
        return os.path.realpath(file.name)
    return None


def open_corpus(file: File) -> Corpus:
    """SQLite needs a real file, so any other is copied, for as long as the corpus is in use."""
    if isinstance(file.stream.raw, io.FileIO) and os.path.isfile(file.name):
        return Corpus(file.name)
    folder = tempfile.mkdtemp()
    copy = Path(folder, "copy.corpus")
    try:
        with copy.open("wb") as target, reporting_damage(file.name):
            shutil.copyfileobj(file.stream, target)
        corpus = Corpus(copy, file.name)
    except BaseException:
        shutil.rmtree(folder)
        raise
    weakref.finalize(corpus, shutil.rmtree, folder, ignore_errors=True)
    return corpus


def check_accepted(sources: Sequence[Source]) -> None:
    """Whoever asks for the accepted trees must not get all trees, or none, without a word."""
    if STDIN in sources:
        return  # It can be read only once.
    files = (file for source in sources for file in open_files(source, tell=False))
    corpora = [open_corpus(file) for file in files if is_corpus(file)]
    if not corpora:
        raise TreebankError("--accepted needs a .corpus file: no other records what was accepted")
    if not any(Corrections(corpus).progress()["accepted"] for corpus in corpora):
        raise TreebankError(f"{corpora[0].name}: none of its trees has been accepted yet")
