"""Discontinuous constituency parsing for spaCy.

spaCy finds the `disco_parser` factory and its extensions by itself, through an entry point.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .trees import Node, Tree

if TYPE_CHECKING:
    from .drawing import render

__all__ = ["Node", "Tree", "render"]


def __getattr__(name: str) -> Any:
    # spaCy imports this package in every program, so drawing waits until it is wanted.
    if name == "render":
        return import_module(f"{__name__}.drawing").render
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


# A program that has spaCy but no pipeline, and only opens stored Docs, needs the extensions too.
if "spacy" in sys.modules:
    import_module(f"{__name__}.pipeline")
