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
from itertools import cycle, islice
from pathlib import Path

import typer
from yardstick import ALPINO, print_table

from spacy_disco import Node, Tree
from spacy_disco._util.memory import paused_collector
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.treebanks import standard_split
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


def main(alpino: Path = ALPINO, xml: bool = True, grow: bool = True) -> None:
    if xml:
        from_xml(alpino)
    if grow:
        growth(alpino)


if __name__ == "__main__":
    typer.run(main)
