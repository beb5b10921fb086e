"""Reading and writing trees in every format: those of treebanks, and spaCy's `.spacy` corpora.

spaCy takes seconds to import, so that waits until there is such a corpus.
"""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..errors import TreebankError
from ..search.index import write_corpus
from ..treebanks.io.files import Source, find_docbins
from ..treebanks.io.lines import read_by_line
from ..treebanks.io.output import atomic_path, is_stdout, output_format, write_treebank
from ..treebanks.io.reading import TreebankReader
from ..treebanks.store import Corpus, SourceFile
from ..trees import Tree


def read_source(source: Source, reader: TreebankReader) -> Iterator[Tree]:
    """The trees of the `.spacy` corpora in a source, or else those that the reader finds."""
    corpora = find_docbins(source, reader.format)
    if not corpora:
        yield from reader.read(source)
        return
    from ..pipeline.corpus import read_docbin

    for corpus in corpora:
        yield from read_docbin(corpus)


def read_files(source: Source, reader: TreebankReader) -> Iterator[SourceFile | Corpus]:
    """Like `read_source`, file by file."""
    corpora = find_docbins(source, reader.format)
    if not corpora:
        yield from reader.read_files(source)
    for corpus in corpora:
        yield SourceFile(str(corpus), read_source(corpus, reader), os.path.realpath(corpus))


def read_for_evalb(
    source: str, format: str | None, encoding: str | None, dialect: str | None = None
) -> list[Tree]:
    """As EVALB reads: in a file of brackets, even an empty line is a sentence."""
    if format == "spacy" or source.endswith(".spacy"):
        return list(read_source(source, TreebankReader(format)))
    return list(read_by_line(source, format, encoding, dialect))


def write_trees(
    trees: Iterable[Tree], output: Source | None, format: str | None = None, lang: str = "xx"
) -> None:
    """Write a treebank, a `.corpus` file, or a `.spacy` corpus in the language `lang`."""
    format = output_format(output, format)
    if format == "corpus" and output:
        write_corpus([SourceFile(Path(output).name, filter(len, trees))], output)
    elif format != "spacy":
        write_treebank(trees, output, format)
    elif output is None or is_stdout(output):
        raise TreebankError("a .spacy corpus is binary; name a file with --output")
    else:
        from ..pipeline.corpus import write_docbin

        with atomic_path(output) as path:
            write_docbin(trees, path, lang=lang)
