"""The `.corpus` file: trees with their sources and their corrections, in SQLite."""

from .corpus import Corpus, Entry, SourceFile, doubt
from .corrections import Conflict, Corrections, Sentence
from .files import StoredFile

__all__ = [
    "Conflict",
    "Corpus",
    "Corrections",
    "Entry",
    "Sentence",
    "SourceFile",
    "StoredFile",
    "doubt",
]
