"""The component behind a spaCy pipeline: its accuracy, its first use and the time that it adds.

python benchmarks/behind.py PIPELINE TREEBANK [--model DIR] [--behind DIR] [--no-timing] [--every N]

TREEBANK is what to score on. `--model` is a pipeline that was trained alone, and `--behind` one
that was trained with `--behind PIPELINE`.
"""

import subprocess
import sys
import warnings
from pathlib import Path

import spacy
import typer
from spacy.language import Language
from yardstick import Rounds, print_table, seconds, side_by_side

from spacy_disco import Tree
from spacy_disco.evaluation import evaluate
from spacy_disco.pipeline.batch import reparse
from spacy_disco.treebanks import read_treebank, resolve_traces

FIRST_USE = """
import sys, time, spacy
nlp = spacy.load(sys.argv[1])
nlp("Ready")
start = time.perf_counter()
nlp.add_pipe("disco_parser")
nlp("Go")
print(time.perf_counter() - start)
"""


def with_parser(nlp: Language, model: Path | None) -> Language:
    nlp.add_pipe("disco_parser", config={"grammar": model and str(model)})
    return nlp


def accuracy(pipeline: str, gold: list[Tree], model: Path | None, behind: Path | None) -> None:
    lang = spacy.load(pipeline).lang or "xx"
    systems = {}
    grammars = {"The starter": None, "The model": model} if model else {"The starter": None}
    for name, grammar in grammars.items():
        systems[f"{name} alone"] = with_parser(spacy.blank(lang), grammar)
        systems[f"{name} behind the pipeline"] = with_parser(spacy.load(pipeline), grammar)
    if behind:
        systems["Trained with --behind"] = spacy.load(behind)
    scores = {name: evaluate(gold, reparse(nlp, gold)) for name, nlp in systems.items()}
    print_table(
        (f"{len(gold)} sentences", "F1", "Discontinuous F1"),
        *((name, found["f1"], found["disc_f1"]) for name, found in scores.items()),
    )


def speed(pipeline: str, gold: list[Tree]) -> None:
    command = [sys.executable, "-c", FIRST_USE, pipeline]
    print(
        "First use, seconds:", Rounds([float(subprocess.check_output(command)) for _ in range(5)])
    )
    alone, both = spacy.load(pipeline), with_parser(spacy.load(pipeline), None)
    both("Go")
    # Each round has other sentences, so that no cache has met them.
    ours, theirs = (iter([gold[start::5] for start in range(5)]) for _ in range(2))
    times = side_by_side(
        {"alone": lambda: seconds(alone, next(theirs)), "both": lambda: seconds(both, next(ours))}
    )
    print("Time with the component over time without:", times["both"] / times["alone"])


def main(
    pipeline: str,
    treebank: str,
    model: Path | None = None,
    behind: Path | None = None,
    timing: bool = True,
    every: int = 1,
) -> None:
    warnings.filterwarnings("ignore", "disco_parser is using the starter")
    gold = [tree for tree in map(resolve_traces, read_treebank(treebank)) if 0 < len(tree) <= 40]
    accuracy(pipeline, gold[::every], model, behind)
    if timing:
        speed(pipeline, gold)


if __name__ == "__main__":
    typer.run(main)
