"""The component behind a spaCy pipeline: its accuracy, its first use and the time that it adds.

python benchmarks/behind.py PIPELINE TREEBANK... [--model DIR] [--behind DIR] [--no-timing]

The treebanks are what to score on. `--model` is a pipeline that was trained alone, and `--behind`
one that was trained with `--behind PIPELINE`. `--continuous` is for gold trees without traces.
"""

import subprocess
import sys
import warnings
from pathlib import Path

import spacy
import typer
from neural import calibration_error
from spacy.language import Language
from yardstick import Rounds, print_table, seconds, side_by_side

from spacy_disco import Tree
from spacy_disco.evaluation import evaluate
from spacy_disco.pipeline.batch import reparse
from spacy_disco.treebanks import read_treebank, resolve_traces

FIRST_USE = """
import sys, time, spacy
start = time.perf_counter()
nlp = spacy.load(sys.argv[1])
loaded = time.perf_counter()
nlp.add_pipe("disco_parser")
nlp("This is the first call.")
print((time.perf_counter() - loaded) / (loaded - start))
"""
COLUMNS = {"F1": "f1", "Disc.": "disc_f1", "Functions": "function_accuracy", "Tags": "tag_accuracy"}


def with_parser(nlp: Language, model: Path | None) -> Language:
    nlp.add_pipe("disco_parser", config={"grammar": model and str(model)})
    return nlp


def accuracy(systems: dict[str, Language], gold: list[Tree], continuous: bool) -> None:
    rows = []
    for name, nlp in systems.items():
        parsed = [tree.continuous() if continuous else tree for tree in reparse(nlp, gold)]
        scores = evaluate(gold, parsed)
        derived = 100 * sum(tree.log_prob is not None for tree in parsed) / len(parsed)
        figures = [scores[key] for key in COLUMNS.values()]
        rows.append((name, *figures, calibration_error(gold, parsed), derived))
    print_table((f"{len(gold)} sentences", *COLUMNS, "Calibration error", "Derived"), *rows)


def speed(pipeline: str, gold: list[Tree]) -> None:
    command = [sys.executable, "-c", FIRST_USE, pipeline]
    ratios = [float(subprocess.check_output(command)) for _ in range(5)]
    print("add_pipe and the first call, over spacy.load:", Rounds(ratios))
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
    treebanks: list[str],
    model: Path | None = None,
    behind: Path | None = None,
    timing: bool = True,
    continuous: bool = False,
) -> None:
    warnings.filterwarnings("ignore", "disco_parser is using the starter")
    trees = (resolve_traces(tree) for source in treebanks for tree in read_treebank(source))
    gold = [tree for tree in trees if 0 < len(tree) <= 40]
    systems = {"The starter behind the pipeline": with_parser(spacy.load(pipeline), None)}
    lang = spacy.load(pipeline).lang or "xx"
    systems["The starter alone"] = with_parser(spacy.blank(lang), None)
    if model:
        systems["The model alone"] = with_parser(spacy.blank(lang), model)
        systems["The model behind the pipeline"] = with_parser(spacy.load(pipeline), model)
    if behind:
        systems["Trained with --behind"] = spacy.load(behind)
    accuracy(systems, gold, continuous)
    if timing:
        speed(pipeline, gold)


if __name__ == "__main__":
    typer.run(main)
