"""The spaCy side: the `disco_parser` factory, its extensions, its corpus reader and its scorer.

In come Docs, and out go the same Docs with a tree for each sentence. Read `component.py` first.

spaCy imports this in every program that has it installed, so the engine is imported on first use.
"""

from .doc.constituent import Constituent
from .doc.extensions import register_extensions
from .factory import make_corpus_reader, make_parser, make_scorer, make_tokenizer_adapter

__all__ = [
    "Constituent",
    "make_corpus_reader",
    "make_parser",
    "make_scorer",
    "make_tokenizer_adapter",
]

register_extensions()
