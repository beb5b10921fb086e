"""Parsing speed beside the yardstick, on one thread and two, and by sentence length.

python benchmarks/speed.py [--model DIR] [--alpino DIR]
"""

import multiprocessing
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from threading import Barrier

import typer
from yardstick import (
    ALPINO,
    MODEL,
    fresh,
    of_length,
    print_table,
    seconds,
    short_sentences,
    side_by_side,
    yardstick,
)

from spacy_disco import Tree
from spacy_disco.evaluation import evaluate
from spacy_disco.pipeline.batch import reparse
from spacy_disco.treebanks import standard_split

LENGTHS = (5, 10, 20, 40, 60, 100, 150, 200)


def _work(model: Path, test: list[Tree], start: Barrier) -> float:
    nlp = fresh(model)
    start.wait()
    return seconds(nlp, test, time.perf_counter)


def two_processes(model: Path, test: list[Tree]) -> float:
    """Both parse all sentences, and share nothing: the most that this machine gives two threads."""
    with multiprocessing.Manager() as manager, ProcessPoolExecutor(2) as pool:
        start = manager.Barrier(2)
        return statistics.mean(pool.map(_work, [model] * 2, [test] * 2, [start] * 2)) / 2


def throughput(model: Path, alpino: Path) -> None:
    test, theirs = short_sentences(alpino, "test"), yardstick(alpino)
    times = side_by_side(
        {
            "the yardstick": lambda: seconds(theirs, test),
            "one thread": lambda: seconds(fresh(model), test),
            "two threads": lambda: seconds(fresh(model, "n_threads=2"), test, time.perf_counter),
            "two processes": lambda: two_processes(model, test),
        },
        rounds=5,
    )
    one, two = (list(reparse(fresh(model, f"n_threads={n}"), test)) for n in (1, 2))
    print_table(
        ("Pipeline", "Sentences/s", "Times the yardstick", "Times one thread"),
        *(
            (name, round(len(test) / t.median), *(times[n] / t for n in list(times)[:2]))
            for name, t in times.items()
        ),
    )
    print(f"One thread: {sum(map(len, test)) / times['one thread'].median:.0f} words/s")
    same = list(map(str, one)) == list(map(str, two))
    print(f"Test F1 {evaluate(test, one)['f1']:.2f}; the same trees on two threads: {same}\n")


def by_length(model: Path, alpino: Path) -> None:
    unseen = [tree for part in ("dev", "test") for tree in standard_split("alpino", alpino, part)]
    nlp = fresh(model)
    rows = []
    for length in LENGTHS:
        times = [1000 * seconds(nlp, [words]) for words in of_length(length, unseen, 9)]
        rows.append((length, f"{statistics.median(times):.1f}", f"{max(times):.1f}"))
    print_table(("Tokens", "Median ms", "Slowest of 9"), *rows)
    real = sorted([*unseen, *standard_split("alpino", alpino, "train")], key=len)[-3:]
    print_table(
        ("Longest real sentences, tokens", "ms"),
        *((len(tree), f"{1000 * seconds(nlp, [tree]):.0f}") for tree in real),
    )


def main(model: Path = MODEL, alpino: Path = ALPINO, lengths: bool = True) -> None:
    throughput(model, alpino)
    if lengths:
        by_length(model, alpino)


if __name__ == "__main__":
    typer.run(main)
