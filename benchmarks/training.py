"""Training time on Alpino, and how it grows with a treebank of recombined subtrees.

python benchmarks/training.py [--alpino DIR] [--baseline COMPILED_CHECKOUT]
"""

import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import cycle, islice
from pathlib import Path

import typer
from yardstick import ALPINO, print_table, side_by_side

from spacy_disco import Node, Tree
from spacy_disco._util.memory import paused_collector
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.treebanks import standard_split, write_treebank
from spacy_disco.trees.tree import components

CHECKOUT = Path(__file__).parents[1]
EPOCH = """
import sys, time
from spacy_disco.pipeline.training import Recipe
from spacy_disco.treebanks import read_treebank
moments = []
def note(step, done, total):
    if step.startswith("Epoch 2"):
        moments.append(time.perf_counter())
Recipe.of("nl", ["preset=neural", "epochs=2"]).train(read_treebank(sys.argv[1]), note)
print(moments[-1] - moments[0])
"""


def contiguous(tree: Tree) -> Iterator[tuple[Node, int, int]]:
    for node, span in tree.spans().items():
        if node is not tree.root and len(parts := components(span)) == 1:
            yield node, *parts[0]


def graft(tree: Tree, donors: dict[tuple, list[tuple[Tree, Node, int, int]]]) -> None:
    """Replace a random subtree with another of its label and function."""
    node, start, end = random.choice(list(contiguous(tree)))
    source, top, first, last = random.choice(donors[node.label, node.function, node.morph])
    scion = Tree(top, source.words).copy().root
    for leaf in tree.leaves[end:]:
        leaf.index += (last - first) - (end - start)
    for leaf in filter(lambda below: below.is_leaf, scion.walk()):
        leaf.index += start - first
    node.children, node.index = scion.children, scion.index
    tree.words[start:end] = source.words[first:last]


def recombined(trees: list[Tree]) -> Iterator[Tree]:
    """New trees without end, each with a graft for every six words."""
    random.seed(0)
    donors = defaultdict(list)
    for tree in trees:
        for node in tree.root.walk():
            node.secondary = ()
        for node, start, end in contiguous(tree):
            donors[node.label, node.function, node.morph].append((tree, node, start, end))
    for tree in cycle(trees):
        new = tree.copy()
        for _ in range(1 + len(tree) // 6):
            graft(new, donors)
        yield new


def train(trees: list[Tree]) -> tuple[str, ...]:
    moments: dict[str, float] = {}

    def note(step: str, done: int, total: int) -> None:
        moments[step] = time.process_time()

    start = time.process_time()
    fragments = Grammar.train(trees, progress=note).fragments or ()
    end = time.process_time()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    times = f"{end - moments['Indexing']:.1f}", f"{end - start:.0f}"
    return f"{sum(map(len, trees)):,}", f"{len(fragments):,}", *times, f"{peak:,}"


def from_xml(alpino: Path, baseline: Path | None) -> None:
    """The wall time of the whole command, in turns with another checkout's if there is one."""
    checkouts = {"This checkout": CHECKOUT} | ({"Baseline": baseline} if baseline else {})
    times = side_by_side({name: partial(_run, path, alpino) for name, path in checkouts.items()})
    rows = list(times.items())
    if baseline:
        rows.append(("Ratio", times["This checkout"] / times["Baseline"]))
    print_table(("From Alpino's XML to a saved and scored model", "Seconds"), *rows)


def _run(checkout: Path, alpino: Path) -> float:
    older = checkout.resolve() / "training" / "workflow.py"
    program = [str(older), "train"] if older.exists() else ["-m", "spacy_disco", "project", "train"]
    command = [sys.executable, *program, "alpino", "--path", str(alpino.resolve())]
    environment = os.environ | {"PYTHONPATH": _with_path(checkout)}
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.run(command, cwd=folder, env=environment, check=True)
        return time.perf_counter() - start


def epoch(alpino: Path, baseline: Path | None) -> None:
    """The wall time of the second epoch, on every ninth tree. The first also makes targets."""

    def run(checkout: Path, threads: int) -> float:
        limits = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), str(threads))
        environment = os.environ | limits | {"PYTHONPATH": _with_path(checkout)}
        command = [sys.executable, "-c", EPOCH, "trees"]
        return float(subprocess.check_output(command, cwd=folder, env=environment))

    with tempfile.TemporaryDirectory() as folder:
        trees = islice(standard_split("alpino", alpino, "train"), 0, None, 9)
        write_treebank(trees, Path(folder, "trees"), "export")
        timers = {"One core": partial(run, CHECKOUT, 1), "Two cores": partial(run, CHECKOUT, 2)}
        times = side_by_side(timers | ({"Baseline": partial(run, baseline, 1)} if baseline else {}))
    rows = [*times.items(), ("One core over two", times["One core"] / times["Two cores"])]
    if baseline:
        rows.append(("One core over the baseline", times["One core"] / times["Baseline"]))
    print_table(("An epoch", "Seconds"), *rows)


def _with_path(checkout: Path) -> str:
    return os.pathsep.join([str(checkout.resolve()), *filter(None, [os.getenv("PYTHONPATH")])])


@paused_collector()
def growth(alpino: Path) -> None:
    """The sizes go up, so that the peak memory of the process is that of the last."""
    original = list(standard_split("alpino", alpino, "train"))
    more, trees, rows = recombined(original), list(original), []
    for times in (1, 3, 10):
        trees += islice(more, times * len(original) - len(trees))
        rows.append((times, *train(trees)))
    print_table(
        ("Size", "Words", "Fragments", "Their extraction, s", "Training, s", "Peak MB"), *rows
    )


def main(
    alpino: Path = ALPINO, baseline: Path | None = None, xml: bool = True, grow: bool = True
) -> None:
    if xml:
        from_xml(alpino, baseline)
        epoch(alpino, baseline)
    if grow:
        growth(alpino)


if __name__ == "__main__":
    typer.run(main)
