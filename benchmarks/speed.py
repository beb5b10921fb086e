"""Parsing speed beside the yardstick, on one thread and two, and by sentence length.

python benchmarks/speed.py [--model DIR] [--alpino DIR] [--part dev] [--no-lengths]
python benchmarks/speed.py --other FILE.conllu  # only the main ratios, also on other Dutch
"""

import gc
import multiprocessing
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import islice
from pathlib import Path
from threading import Barrier

import typer
from spacy.tokens import Doc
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
from spacy_disco.pipeline.corpus import sentence_doc
from spacy_disco.treebanks import read_treebank, standard_split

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


def throughput(model: Path, alpino: Path, part: str) -> None:
    test, theirs = short_sentences(alpino, part), yardstick(alpino)
    times = side_by_side(
        {
            "yardstick": lambda: seconds(theirs, test),
            "ours": lambda: seconds(fresh(model), test),
            "singly": lambda: one_at_a_time(model, test),
            "phrases": lambda: reading(model, test, lambda doc: doc._.constituents),
            "benepar": lambda: reading(model, test, as_in_benepar),
            "one thread": lambda: seconds(fresh(model), test, time.perf_counter),
            "two threads": lambda: seconds(fresh(model, "n_threads=2"), test, time.perf_counter),
            "two processes": lambda: two_processes(model, test),
        },
        rounds=7,
    )
    print_table(
        ("Ratio", "Median (range)"),
        ("Speed over the yardstick's", times["yardstick"] / times["ours"]),
        ("Speed of two threads over one", times["one thread"] / times["two threads"]),
        ("Speed of two processes over one", times["one thread"] / times["two processes"]),
        ("Speed of `nlp(doc)` over `nlp.pipe`", times["ours"] / times["singly"]),
        ("Time of `doc._.constituents` over the parse", times["phrases"] / times["ours"]),
        ("Time of benepar's loop over the parse", times["benepar"] / times["ours"]),
    )
    one, two = (list(reparse(fresh(model, f"n_threads={n}"), test)) for n in (1, 2))
    scores, same = evaluate(test, one), list(map(str, one)) == list(map(str, two))
    print(f"One thread: {sum(map(len, test)) / times['ours'].median:.0f} words/s")
    print(f"F1 {scores['f1']:.2f}, discontinuous F1 {scores['disc_f1']:.2f}")
    print(f"The same trees on two threads: {same}\n")


def beside_other_text(model: Path, alpino: Path, part: str, other: Path) -> None:
    """Text from outside the treebank has more unknown words, each of which has many tags."""
    own, theirs = short_sentences(alpino, part), yardstick(alpino)
    foreign = list(islice((tree for tree in read_treebank(other) if len(tree) <= 40), len(own)))
    rows = []
    for name, test in ((f"Alpino {part}", own), (other.name, foreign)):
        times = side_by_side(
            {
                "yardstick": partial(seconds, theirs, test),
                "ours": partial(_afresh, model, test, time.process_time),
                "one thread": partial(_afresh, model, test, time.perf_counter),
                "two threads": partial(_afresh, model, test, time.perf_counter, "n_threads=2"),
            }
        )
        speed = round(sum(map(len, test)) / times["ours"].median)
        ratios = times["yardstick"] / times["ours"], times["one thread"] / times["two threads"]
        rows.append((name, speed, *ratios))
    print_table(("Text", "Words/s", "Over the yardstick", "Two threads over one"), *rows)


def _afresh(model: Path, test: list[Tree], clock: Callable[[], float], *settings: str) -> float:
    return seconds(fresh(model, *settings), test, clock)


def one_at_a_time(model: Path, test: list[Tree]) -> float:
    nlp = fresh(model)
    docs = [sentence_doc(nlp.vocab, tree.words) for tree in test]
    gc.collect()
    start = time.process_time()
    for doc in docs:
        nlp(doc)
    return time.process_time() - start


def reading(model: Path, test: list[Tree], read: Callable[[Doc], object]) -> float:
    nlp = fresh(model)
    docs = list(nlp.pipe(sentence_doc(nlp.vocab, tree.words) for tree in test))
    gc.collect()
    start = time.process_time()
    for doc in docs:
        read(doc)
    return time.process_time() - start


def as_in_benepar(doc: Doc) -> list[tuple[str, ...]]:
    return [span._.labels for sentence in doc.sents for span in sentence._.constituents]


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


def main(
    model: Path = MODEL,
    alpino: Path = ALPINO,
    part: str = "test",
    lengths: bool = True,
    other: Path | None = None,
) -> None:
    if other is not None:
        beside_other_text(model, alpino, part, other)
        return
    throughput(model, alpino, part)
    if lengths:
        by_length(model, alpino)


if __name__ == "__main__":
    typer.run(main)
