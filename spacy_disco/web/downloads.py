"""Trees as files, in every format that `convert` and `draw` write."""

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

from ..drawing import Options, display
from ..drawing.sentences import numbered
from ..errors import SettingsError
from ..jobs.corpora import write_trees
from ..treebanks.formats import WRITERS
from ..trees import Tree

PICTURES: dict[display.Style, str] = {"svg": "svg", "html": "html", "tikz": "tex", "text": "txt"}
"""With their extensions. The page makes a PNG of the SVG."""
TREEBANKS = {format: format for format in (*WRITERS, "spacy")} | {
    "bracket": "mrg",
    "discbracket-functions": "discbracket",
    "tiger": "xml",
}


def as_file(trees: Iterable[Tree], format: str, lang: str) -> bytes:
    for style in PICTURES:
        if format == style:
            pieces = display.write(numbered(trees), style, Options(functions=True), page=True)
            return "".join(pieces).encode()
    if format not in TREEBANKS:
        choices = ", ".join([*TREEBANKS, *PICTURES])
        raise SettingsError(f"There is no format {format!r}. Choose from: {choices}.")
    if format == "bracket":  # It cannot show a gap.
        trees = (tree.continuous() for tree in trees)
    with TemporaryDirectory() as folder:
        file = Path(folder, "trees")
        write_trees(trees, file, format, lang)
        return file.read_bytes()
