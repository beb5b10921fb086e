"""Parsing files with one pipeline: into one stream, or into a folder that can be resumed."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any
from uuid import uuid4

from spacy.language import Language

from .._util.settings import parse_assignments
from .._util.threads import limit_pytorch, usable_cores
from ..pipeline.batch import parse_passages, reparse
from ..pipeline.loading import load_pipeline, parser_of, pipeline_folder
from ..pipeline.settings import SETTABLE
from ..treebanks import binarize
from ..treebanks.io.ranking import write_ranked
from ..treebanks.io.reading import TreebankReader
from ..treebanks.texts.fields import Fields
from ..trees import Tree
from .cluster import run_on_ray
from .corpora import write_trees
from .folder import ResultFolder, fingerprint
from .inputs import InputReader, Trees
from .processes import run_in_processes
from .tasks import Outcome, Task

_SUFFIXES = {"tiger": "xml", "discbracket-functions": "discbracket"}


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
    binarization: dict[str, Any] | None = None
    """The arguments of `binarize`, if the trees are to be binary."""
    text_field: str | None = None
    id_field: str | None = None

    def load(self, threads: int | None) -> Language:
        settings: dict[str, Any] = {"n_threads": threads or usable_cores()}
        if self.gold_tags or self.input == "tagged":
            settings["tags"] = "doc"
        if self.to_format == "bracket":  # It cannot show a gap.
            settings["continuous"] = True
        settings |= parse_assignments(self.settings, SETTABLE)
        nlp = load_pipeline(self.model, settings, may_add=True)
        if threads:
            limit_pytorch(threads)
        return nlp

    def trees(self, nlp: Language, source: str) -> Iterator[Tree]:
        treebanks = TreebankReader(self.from_format, self.encoding, dialect=self.dialect)
        fields = Fields(self.text_field, self.id_field)
        for file in InputReader(self.input, fields, self.gold_tags, treebanks).read(source):
            if isinstance(file, Trees):
                yield from reparse(nlp, file.trees, self.gold_tags)
            else:
                yield from parse_passages(nlp, file.passages, file.is_pipe)

    def write(self, nlp: Language, trees: Iterable[Tree], output: str | Path | None) -> None:
        if self.binarization is not None:
            trees = map(partial(binarize, **self.binarization), trees)
        parser = parser_of(nlp)
        n_best = 1 if parser.is_projection else parser.parser.settings.n_best
        # A Doc or a corpus keeps a tree's alternatives with it.
        if n_best > 1 and self.to_format not in ("spacy", "corpus"):
            write_ranked(trees, output, self.to_format, n_best)
        else:
            write_trees(trees, output, self.to_format, nlp.lang or "xx")

    def result_folder(self, sources: Sequence[str], output: str) -> ResultFolder:
        suffix = _SUFFIXES.get(self.to_format, self.to_format)
        settings = asdict(self) | {"model": fingerprint(pipeline_folder(self.model).resolve())}
        return ResultFolder(output, sources, f".{suffix}", settings)

    def run(
        self, tasks: Sequence[Task], threads: int | None, ray: str | None
    ) -> Generator[Outcome, None, None]:
        """Parse each file, on this machine or on the Ray cluster at the address `ray`."""
        job = replace(self, model=str(pipeline_folder(self.model).resolve()))
        if ray:
            work = _FileParser(job, threads or 1, uuid4().hex)
            return run_on_ray(work, tasks, ray, work.threads)
        # Processes also share out the part of the work that holds the GIL.
        cores = threads or usable_cores()
        workers = min(cores, len(tasks))
        work = _FileParser(job, -(-cores // workers), uuid4().hex)
        return run_in_processes(work, tasks, workers)


@dataclass(frozen=True)
class _FileParser:
    job: ParseJob = field(hash=False)
    threads: int
    run: str
    """Keeps a worker that outlives a run from using that run's model in the next."""

    def prepare(self) -> Language:
        return _pipeline(self)

    def do(self, task: Task) -> None:
        nlp = self.prepare()
        trees = self.job.trees(nlp, str(task.source))
        self.job.write(nlp, (_with_relative_source(tree, task) for tree in trees), task.result)


def _with_relative_source(tree: Tree, task: Task) -> Tree:
    """A result must not depend on where the corpus lies, nor tell that to its readers."""
    path = str(task.source)
    for each in (tree, *tree.alternatives):
        if each.source and each.source.startswith(path):
            each.source = task.name + each.source.removeprefix(path)
    return tree


@lru_cache(maxsize=1)
def _pipeline(parser: _FileParser) -> Language:
    """Loaded once in each worker."""
    return parser.job.load(parser.threads)
