"""Parsing files with one pipeline: into one stream, or into a folder that can be resumed."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from uuid import uuid4

from spacy.language import Language

from .._util.threads import usable_cores
from ..errors import JobError
from ..jobs.cluster import run_on_ray
from ..jobs.folder import ResultFolder, fingerprint
from ..jobs.processes import run_in_processes
from ..pipeline.batch import parse_lines, reparse
from ..pipeline.loading import load_pipeline, parser_of, pipeline_folder
from ..treebanks import binarize, read_lines
from ..treebanks.io.files import STDIN, find_paths
from ..treebanks.io.output import is_stdout
from ..treebanks.io.ranking import write_ranked
from ..trees import Tree
from ._binarizing import Binarization
from ._shared import is_treebank, progress, read_trees, stderr, write_trees

_SUFFIXES = {"tiger": "xml"}


@dataclass(frozen=True)
class ParseJob:
    """All that decides the trees and how they are written."""

    model: str
    settings: tuple[str, ...]
    input: str | None
    gold_tags: bool
    from_format: str | None
    encoding: str | None
    to_format: str
    dialect: str | None = None
    binarization: Binarization | None = None

    def load(self, threads: int) -> Language:
        tags = ["tags=doc"] if self.gold_tags or self.input == "tagged" else []
        return load_pipeline(self.model, [f"n_threads={threads}", *tags, *self.settings])

    def trees(self, nlp: Language, source: str) -> Iterator[Tree]:
        has_trees = self.input == "treebank" or (
            self.input is None
            and (
                self.from_format
                or self.dialect
                or self.gold_tags
                or is_treebank(source, self.encoding)
            )
        )
        if has_trees:
            trees = read_trees(
                source, format=self.from_format, encoding=self.encoding, dialect=self.dialect
            )
            return reparse(nlp, trees, self.gold_tags)
        lines = read_lines(source, encoding=self.encoding)
        return parse_lines(nlp, lines, self.input or "text", source)

    def write(self, nlp: Language, trees: Iterable[Tree], output: str | Path | None) -> None:
        if self.binarization is not None:
            trees = map(partial(binarize, **self.binarization), trees)
        n_best = parser_of(nlp).parser.settings.n_best
        # A Doc keeps a tree's alternatives with it.
        if n_best > 1 and self.to_format != "spacy":
            write_ranked(trees, output, self.to_format, n_best)
        else:
            write_trees(trees, output, self.to_format, nlp.lang or "xx")


@dataclass(frozen=True)
class _FileParser:
    job: ParseJob
    threads: int
    run: str
    """Keeps a worker that outlives a run from using that run's model in the next."""

    def __call__(self, source: Path, result: Path) -> None:
        nlp = _pipeline(self)
        self.job.write(nlp, self.job.trees(nlp, str(source)), result)


@lru_cache(maxsize=1)
def _pipeline(parser: _FileParser) -> Language:
    """Loaded once in each worker."""
    return parser.job.load(parser.threads)


def names_folder(output: str, sources: Sequence[str]) -> bool:
    """A folder that exists, a name with a slash at its end, or a bare name for several files."""
    if os.path.isdir(output) or output.endswith(("/", os.sep)):
        return True
    if is_stdout(output) or os.path.exists(output) or Path(output).suffix or STDIN in sources:
        return False
    return sum(1 for source in sources for _ in find_paths(source)) > 1


def parse_to_stream(
    job: ParseJob, sources: Sequence[str], output: str | None, threads: int | None
) -> None:
    nlp = job.load(threads or usable_cores())
    trees = (tree for source in sources for tree in job.trees(nlp, source))
    shown = progress(trees, "Parsing", show=not is_stdout(output))
    job.write(nlp, shown, output)


def parse_to_folder(
    job: ParseJob, sources: Sequence[str], output: str, threads: int | None, ray: str | None
) -> None:
    model = pipeline_folder(job.model).resolve()
    suffix = _SUFFIXES.get(job.to_format, job.to_format)
    folder = ResultFolder(
        output, sources, f".{suffix}", asdict(job) | {"model": fingerprint(model)}
    )
    tasks, job = folder.pending(), replace(job, model=str(model))
    if done := len(folder.tasks) - len(tasks):
        stderr.print(f"{done} of {len(folder.tasks)} files are already parsed.")
    folder.sweep()
    if not tasks:
        return
    if ray:
        work = _FileParser(job, threads or 1, uuid4().hex)
        outcomes = run_on_ray(work, tasks, ray, work.threads)
    else:
        # Processes also share out the part of the work that holds the GIL.
        cores = threads or usable_cores()
        workers = min(cores, len(tasks))
        work = _FileParser(job, -(-cores // workers), uuid4().hex)
        outcomes = run_in_processes(work, tasks, workers)
    failed = 0
    for task, fault in progress(outcomes, "Parsing files", len(tasks)):
        if fault or not task.result.exists():
            failed += 1
            stderr.print(f"failed: {fault or f'{task.result} was written on another file system'}")
    folder.sweep()
    if failed:
        raise JobError(
            f"{failed} of {len(folder.tasks)} files failed. The same command retries only those."
        )
