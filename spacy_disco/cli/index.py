"""`spacy-disco index`"""

import os
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from ..errors import TreebankError
from ..jobs.corpora import read_files
from ..search.index import update_index, write_corpus
from ..treebanks.io.output import is_stdout
from ..treebanks.io.reading import TreebankReader
from ..treebanks.store import Corpus, SourceFile
from ..trees import Tree
from ._shared import (
    Dialect,
    Encoding,
    From,
    SkipInvalid,
    Treebanks,
    open_reader,
    progress_bar,
    stderr,
)


def index(
    treebanks: Treebanks,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="NAME.corpus", help="The file to write.")
    ],
    append: Annotated[
        bool, typer.Option("--append", help="Add to the corpus those files that it lacks.")
    ] = False,
    from_: From = None,
    encoding: Encoding = None,
    dialect: Dialect = None,
    skip_invalid: SkipInvalid = False,
) -> None:
    """Put treebanks into one file that searches fast, and is a treebank to every command."""
    if is_stdout(output):
        raise TreebankError("a corpus is binary; name a file with --output")
    with open_reader(from_, encoding, dialect, skip_invalid) as reader, progress_bar() as show:
        numbers = count(1)

        def counted(trees: Iterable[Tree]) -> Iterator[Tree]:
            for tree in trees:
                show("Reading", next(numbers), None)
                yield tree

        files = _files(treebanks, reader, output)
        files = (file._replace(trees=counted(file.trees)) for file in files)
        # A corpus that is its own input keeps all that it has, and gets a fresh index.
        if output.is_file() and (append or any(_is_same(name, output) for name in treebanks)):
            corpus = Corpus(output)
            corpus.add(files)
            update_index(corpus, show)
        else:
            corpus = write_corpus(files, output, show)
    n_files = len(corpus.files())
    stderr.print(f"{output} has {_many(len(corpus), 'tree')} from {_many(n_files, 'file')}.")


def _files(treebanks: list[str], reader: TreebankReader, output: Path) -> Iterator[SourceFile]:
    """The output may lie in a folder that is read, and is then no part of the input."""
    reader.wanted = lambda name: not _is_same(name.removesuffix("-journal"), output)
    for name in treebanks:
        if _is_same(name, output):
            continue
        for file in read_files(name, reader):
            yield from file.source_files() if isinstance(file, Corpus) else [file]


def _is_same(name: str, path: Path) -> bool:
    return os.path.exists(name) and path.exists() and path.samefile(name)


def _many(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
