"""How soon the workbench answers: a reparse of 30 words, and a first page of hits.

    python benchmarks/workbench.py training/alpino/model-best corpus/alpino/dev.spacy \\
        'NP[gaps>0] < REL' 'SMAIN < (PPART << [lemma=zien])' 'PP !< NP' 'TI < SMAIN < WHQ'

The treebank is copied into a corpus of 200,000 trees, which a server on loopback opens. Each time
is that of a whole request. A reparse requires a gold phrase that the parser missed, or forbids one
that it made up, and includes saving the tree and laying it out.
"""

import gc
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from typing import Any

import httpx
import typer

from spacy_disco.pipeline.batch import reparse
from spacy_disco.pipeline.corpus import read_corpus
from spacy_disco.pipeline.loading import load_pipeline
from spacy_disco.search.index import update_index
from spacy_disco.treebanks.store import Corpus, SourceFile
from spacy_disco.trees import Tree
from spacy_disco.web.editing.draft import Draft
from spacy_disco.web.server import address_of, listen, make_app, make_server
from spacy_disco.web.workbench import Workbench

WORDS = range(28, 33)
REPARSE_TARGET, PAGE_TARGET = 0.1, 1.0
"""In seconds."""


def corrections(gold: Tree, parsed: Tree) -> Iterator[dict[str, Any]]:
    """What an editor might do first: one requirement, and one ban."""
    right, made = Draft(gold).yields(), Draft(parsed).yields()
    numbers = {node: number for number, node in enumerate(parsed.root.walk())}
    missed = [node for node in gold.phrases() if right[node] and right[node] not in made.values()]
    for phrase in missed[:1]:
        leaves = [numbers[leaf] for leaf in parsed.leaves if right[phrase] >> leaf.index & 1]
        yield {"action": "require", "nodes": leaves, "text": phrase.label}
    for phrase in [node for node in parsed.phrases() if made[node] not in right.values()][:1]:
        yield {"action": "forbid", "nodes": [numbers[phrase]]}


@contextmanager
def serving(pipeline: str, corpus: Corpus) -> Iterator[httpx.Client]:
    listener = listen("127.0.0.1", 0)
    server = make_server(make_app(Workbench(pipeline, corpus.path)))
    gc.freeze()  # As the command does.
    thread = Thread(target=server.run, args=[[listener]])
    thread.start()
    try:
        with httpx.Client(base_url=address_of(listener), trust_env=False, timeout=60) as client:
            yield client
    finally:
        server.should_exit = True
        thread.join()


class Stopwatch:
    """The server is in this process, so its CPU time is ours."""

    def __init__(self) -> None:
        self._times: dict[tuple[str, float], list[tuple[float, float]]] = defaultdict(list)

    @contextmanager
    def timing(self, name: str, target: float) -> Iterator[None]:
        wall, cpu = time.perf_counter(), time.process_time()
        yield
        self._times[name, target].append((time.perf_counter() - wall, time.process_time() - cpu))

    def report(self) -> None:
        print("| Request | Times | Median, ms | Range | CPU, ms | Range | Median / target |")
        print("| --- | --- | --- | --- | --- | --- | --- |")
        for (name, target), times in self._times.items():
            wall, cpu = zip(*times, strict=True)
            share = statistics.median(wall) / target
            print(f"| {name} | {len(times)} | {_cells(wall)} | {_cells(cpu)} | {share:.2f} |")


def _cells(seconds: tuple[float, ...]) -> str:
    low, middle, high = (1000 * of(seconds) for of in (min, statistics.median, max))
    return f"{middle:.0f} | {low:.0f} to {high:.0f}"


def main(
    pipeline: str, treebank: Path, patterns: list[str], trees: int = 200_000, rounds: int = 5
) -> None:
    sample = list(read_corpus(treebank))
    gold = [tree for tree in sample if len(tree) in WORDS][:40]
    parsed = list(reparse(load_pipeline(pipeline, may_add=True), gold))
    edits = [
        {"number": number, **edit}
        for number, pair in enumerate(zip(gold, parsed, strict=True), 1)
        for edit in corrections(*pair)
    ]
    watch, revisions = Stopwatch(), defaultdict[int, int](int)
    with TemporaryDirectory() as folder:
        corpus = Corpus.create(Path(folder, "large.corpus"))
        copies = islice(cycle(sample), max(trees - len(parsed), 0))
        corpus.add([SourceFile("parsed", parsed), SourceFile("copies", copies)])
        update_index(corpus)
        with serving(pipeline, corpus) as client:

            def change(path: str, values: dict[str, Any]) -> None:
                revision = revisions[values["number"]]
                client.post(path, json=values | {"revision": revision}).raise_for_status()
                revisions[values["number"]] += 1

            for _ in range(rounds):
                for edit in edits:
                    with watch.timing(edit["action"], REPARSE_TARGET):
                        change("/api/edit", edit)
                    change("/api/step", {"number": edit["number"], "action": "undo"})
                for pattern in patterns:
                    with watch.timing(f"`{pattern}`", PAGE_TARGET):
                        client.get("/api/hits", params={"q": pattern}).raise_for_status()
    watch.report()


if __name__ == "__main__":
    typer.run(main)
