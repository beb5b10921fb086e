"""The search index in a `.corpus` file: the trees again as flat blocks, and where each word is."""

from .building import update_index, write_corpus
from .searching import IndexedCorpus

__all__ = ["IndexedCorpus", "update_index", "write_corpus"]
