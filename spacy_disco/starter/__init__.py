"""Small model-labelled treebanks, which let the parser run before a real one is at hand."""

from pathlib import Path

__all__ = ["TREEBANKS"]

TREEBANKS = {
    path.stem: path
    for path in sorted(Path(__file__).parent.iterdir())
    if path.suffix in (".export", ".mrg")
}
"""By language."""
