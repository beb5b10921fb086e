"""Training time on Alpino, and how it grows with a treebank of recombined subtrees.

python benchmarks/training.py [--alpino DIR]
"""

import random
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import typer
from yardstick import ALPINO, print_table

from spacy_disco import Node, Tree
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.treebanks import read_treebank, standard_split, write_treebank
from spacy_disco.trees.memory import paused_collector
from spacy_disco.trees.tree import components

WORKFLOW = Path(__file__).parents[1] / "training" / "workflow.py"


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


def recombined(trees: list[Tree], times: int) -> Iterator[Tree]:
    """The trees, then new ones: each with a graft for every four words."""
    random.seed(0)
    donors = defaultdict(list)
    for tree in trees:
        for node in tree.root.walk():
            node.secondary = ()
        for node, start, end in contiguous(tree):
            donors[node.label, node.function, node.morph].append((tree, node, start, end))
    yield from trees
    for tree in trees * (times - 1):
        new = tree.copy()
        for _ in range(1 + len(tree) // 4):
            graft(new, donors)
        yield new


def train(file: Path) -> tuple[int, float, float, int, float]:
    """In a process of its own, whose peak memory is then that of training."""
    moments: dict[str, list[float]] = defaultdict(list)
    with paused_collector():
        trees = list(read_treebank(file))
        start = time.perf_counter()
        grammar = Grammar.train(
            trees, progress=lambda step, *_: moments[step].append(time.perf_counter())
        )
        end = time.perf_counter()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    fragments = end - moments["Finding fragments"][0]
    return sum(map(len, trees)), end - start, fragments, len(grammar.fragments or ()), peak


def from_xml(alpino: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable,
            str(WORKFLOW),
            "train",
            "alpino",
            "--path",
            str(alpino.resolve()),
        ]
        start = time.perf_counter()
        subprocess.run(command, cwd=folder, check=True)
        print(
            f"From Alpino's XML to a saved and scored model: {time.perf_counter() - start:.1f} s\n"
        )


def growth(alpino: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = []
        # The worker starts while this process is small: a child inherits its parent's peak.
        with ProcessPoolExecutor(1, get_context("spawn")) as worker, paused_collector():
            worker.submit(int).result()
            trees = list(standard_split("alpino", alpino, "train"))
            file = Path(folder, "trees.export")
            for times in (1, 3, 10):
                write_treebank(recombined(trees, times), file, "export")
                words, total, search, fragments, peak = worker.submit(train, file).result()
                cells = f"{fragments:,}", f"{search:.1f}", f"{total:.1f}", round(peak)
                rows.append((times, f"{words:,}", *cells))
    print_table(
        ("Size", "Words", "Fragments", "Their extraction, s", "Training, s", "Peak MB"), *rows
    )


def main(alpino: Path = ALPINO, xml: bool = True, grow: bool = True) -> None:
    if xml:
        from_xml(alpino)
    if grow:
        growth(alpino)


if __name__ == "__main__":
    typer.run(main)
