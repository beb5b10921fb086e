"""All that a running workbench has: a parser, a corpus, and the work in the background."""

from collections.abc import Callable, Sequence
from pathlib import Path
from threading import Lock

from ..errors import TreebankError
from ..search.index import update_index
from ..treebanks.store import Corpus, Corrections, SourceFile
from ..trees import Tree
from .background import Job
from .learning import Plan, offered_treebanks, settings_of
from .parser import SharedParser
from .retraining import free_folder, retrain


class Workbench:
    """The corpus's file is made when the first text is added, so trying sentences leaves none.

    Args:
        treebanks: Those that the user may choose to retrain with, as the command line names them.
        models: The folder in which each retrained pipeline gets one of its own.
    """

    def __init__(
        self, pipeline: str, path: Path, treebanks: Sequence[str] = (), models: Path | None = None
    ) -> None:
        _check_corpus(path)
        self.path, self._creating = path, Lock()
        self.models = models or path.with_name(f"{path.stem}-models")
        self.parser = SharedParser(pipeline)
        self.treebanks = offered_treebanks(treebanks, self.parser, path)
        self.jobs = {"adding": Job("Adding a text"), "retraining": Job("Retraining")}

    @property
    def has_corpus(self) -> bool:
        return self.path.exists()

    @property
    def corpus(self) -> Corpus:
        if not self.has_corpus:
            raise TreebankError("The corpus is empty. Add a text on the screen Parse.")
        return Corpus(self.path)

    @property
    def corrections(self) -> Corrections:
        return Corrections(self.corpus)

    def start_adding(self, name: str, parse: Callable[[Job], list[Tree]]) -> None:
        """All of a text is added, or none of it."""

        def work(job: Job) -> str:
            trees = parse(job)
            if not trees:
                raise TreebankError(f"{name} has no words.")
            job.report(f"Saving {name}", 0, 0)
            with self._creating:
                corpus = Corpus.create(self.path)
            [numbers] = corpus.add([SourceFile(name, trees)])
            if not numbers:
                return f"{name} is in the corpus already."
            update_index(corpus)
            return f"Added {len(numbers):,} sentence{'s' * (len(numbers) > 1)} to {self.path.name}."

        self.jobs["adding"].start(work)

    def start_retraining(self, treebank: int | None) -> None:
        """On the accepted trees, and on the treebank with this place in `treebanks`."""
        if not self.corrections.progress()["accepted"]:
            raise TreebankError("There is nothing to learn from yet. Accept some trees first.")
        plan = Plan(
            corpus=self.path,
            treebank=None if treebank is None else self.treebanks[treebank],
            lang=self.parser.lang,
            settings=settings_of(self.parser.nlp),
            behind=self.parser.name if self.parser.upstream.components else None,
            output=free_folder(self.models),
        )

        def take_over() -> None:
            self.parser = SharedParser(str(plan.output))

        def work(job: Job) -> str:
            retrain(plan, job, on_saved=take_over)
            return f"The new pipeline is in {plan.output}. It parses now, and has ranked the queue."

        self.jobs["retraining"].start(work)


def _check_corpus(path: Path) -> None:
    """Fail before the pipeline is loaded, and long before there is work to lose."""
    if path.suffix != ".corpus":
        corpus = f"{path.stem or 'my'}.corpus"
        raise TreebankError(
            f"{path}: the workbench keeps its work in a .corpus file, and never writes to a "
            f"treebank. Make one with `spacy-disco index {path} -o {corpus}`."
        )
    if path.exists():
        Corpus(path)
    elif not path.parent.is_dir():
        raise TreebankError(f"{path}: there is no folder {path.parent}")
