"""Training on the accepted trees in a process of its own, which then ranks the queue again."""

import multiprocessing
import os
import signal
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from multiprocessing.connection import Connection
from pathlib import Path
from threading import Thread

from spacy.language import Language

from .._util.progress import Progress
from ..errors import DiscoError, JobError
from ..pipeline.batch import reparse
from ..search.index import update_index
from ..treebanks.store import Corpus, Corrections, doubt
from ..trees import Tree
from .background import Job
from .learning import Plan, train

_SENTENCES_A_BATCH = 256
_SECONDS_BETWEEN_REPORTS = 0.1


def free_folder(models: Path) -> Path:
    return next(path for path in (models / f"model-{n}" for n in count(1)) if not path.exists())


def retrain(plan: Plan, job: Job, on_saved: Callable[[], None]) -> None:
    """Wait for the process, and pass on its progress. Stopping the job ends it."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_work, args=[plan, theirs], daemon=True)
    process.start()
    theirs.close()
    try:
        while True:
            while not ours.poll(_SECONDS_BETWEEN_REPORTS):
                job.check()
            match ours.recv():
                case "progress", step, done, total:
                    job.report(step, done, total)
                case "failed", message:
                    raise JobError(message)
                case "saved":
                    on_saved()
                case "done":
                    return
    except EOFError:
        raise JobError("Retraining ended early. The terminal may say why.") from None
    finally:
        process.kill()
        process.join()
        ours.close()


def rank_again(nlp: Language, corpus: Corpus, progress: Progress) -> None:
    """Parse the sentences that nobody has touched. A treebank's tree is only ranked, and stays."""
    corrections = Corrections(corpus)
    numbers = corrections.untouched()
    for start in range(0, len(numbers), _SENTENCES_A_BATCH):
        progress("Ranking the queue", start, len(numbers))
        batch = corpus.entries(numbers[start : start + _SENTENCES_A_BATCH])
        entries = [entry for entry in batch if entry.tree.words]
        parses = reparse(nlp, (entry.tree for entry in entries))
        trees, doubts = {}, {}
        for entry, parsed in zip(entries, parses, strict=True):
            if _is_a_parse(entry.tree) and parsed.words == entry.tree.words:
                trees[entry.number] = _in_place_of(entry.tree, parsed)
            else:
                doubts[entry.number] = doubt(parsed)
        corrections.replace_untouched(trees)
        corrections.rank(doubts)
    update_index(corpus)


def _is_a_parse(tree: Tree) -> bool:
    return tree.status == "flat" or any(node.confidence is not None for node in tree.root.walk())


def _in_place_of(old: Tree, parsed: Tree) -> Tree:
    for leaf, old_leaf in zip(parsed.leaves, old.leaves, strict=True):
        leaf.lemma, leaf.morph = old_leaf.lemma, old_leaf.morph
    return replace(parsed, comment=old.comment, offsets=old.offsets, alternatives=())


def _work(plan: Plan, server: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then ends us.
    Thread(target=_end_with_the_server, daemon=True).start()
    last_step, last_time = "", 0.0

    def progress(step: str, done: int, total: int) -> None:
        nonlocal last_step, last_time
        if step != last_step or time.monotonic() > last_time + _SECONDS_BETWEEN_REPORTS:
            last_step, last_time = step, time.monotonic()
            server.send(("progress", step, done, total or 0))

    try:
        nlp = train(plan, progress)
        server.send("saved")
        rank_again(nlp, Corpus(plan.corpus), progress)
        server.send("done")
    except (DiscoError, OSError) as error:
        server.send(("failed", str(error)))


def _end_with_the_server() -> None:
    """Also if that is killed."""
    server = multiprocessing.parent_process()
    if server is not None:
        server.join()
        os._exit(1)
