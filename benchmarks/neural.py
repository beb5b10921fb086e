"""The span scorer alone, DOP alone and both, and how well their confidence is calibrated.

python benchmarks/neural.py training/alpino/model-best alpino assets/alpino
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import typer
from yardstick import print_table

from spacy_disco import Tree
from spacy_disco.evaluation import evaluate
from spacy_disco.evaluation.brackets import brackets, scored_positions
from spacy_disco.parsing.parser import Parser
from spacy_disco.pipeline.batch import reparse
from spacy_disco.pipeline.loading import load_pipeline, parser_of
from spacy_disco.treebanks import resolve_traces, standard_split

KEYS = ("f1", "disc_f1", "exact", "tag_accuracy", "function_accuracy", "uas", "las")
BINS = [0, 0.3, 0.5, 0.7, 0.9, 0.99, 1.01]


def systems(model: Path, gold: Sequence[Tree]) -> dict[str, list[Tree]]:
    both = load_pipeline(model)
    dop = Parser(parser_of(both).grammar)
    return {
        "Scorer alone": list(reparse(load_pipeline(model, ["scorer_alone=true"]), gold)),
        "DOP alone": [dop.parse(tree.words) for tree in gold],
        "Both": list(reparse(both, gold)),
    }


def calibration(gold: Sequence[Tree], parsed: Sequence[Tree]) -> list[str]:
    """For each bin: the phrases' mean confidence, and the share of them that are right."""
    outcomes = []
    for expected, found in zip(gold, parsed, strict=True):
        scored = scored_positions(expected)
        spans, right = found.spans(), brackets(expected, scored)
        phrases = [node for node in found.phrases() if any(spans[node] >> i & 1 for i in scored)]
        pairs = zip(phrases, brackets(found, scored), strict=True)
        outcomes += [(node.confidence or 0, bracket in right) for node, bracket in pairs]
    confidence, is_right = np.array(outcomes).T
    bins = [np.digitize(confidence, BINS) == number for number in range(1, len(BINS))]
    error = sum(abs((confidence - is_right)[b].sum()) for b in bins) / len(confidence)
    cells = (
        f"{confidence[b].mean():.0%} / {is_right[b].mean():.0%} ({b.sum()})" if b.any() else ""
        for b in bins
    )
    return [*cells, f"{error:.1%}"]


def main(model: Path, treebank: str, path: Path, every: int = 1, calibrate: bool = True) -> None:
    def short(part: str) -> list[Tree]:
        trees = map(resolve_traces, standard_split(treebank, path, part))
        return [tree for tree in trees if len(tree) <= 40][::every]

    test = short("test")
    scores = {name: evaluate(test, parsed) for name, parsed in systems(model, test).items()}
    print_table(
        (
            f"{len(test)} test sentences",
            "F1",
            "Disc. F1",
            "Exact",
            "Tags",
            "Functions",
            "UAS",
            "LAS",
        ),
        *((name, *(f"{found[key]:.1f}" for key in KEYS)) for name, found in scores.items()),
    )
    if calibrate:
        dev = short("dev")
        columns = {name: calibration(dev, parsed) for name, parsed in systems(model, dev).items()}
        names = [*(f"From {low}" for low in BINS[:-1]), "Expected calibration error"]
        print_table(("Confidence", *columns), *zip(names, *columns.values(), strict=True))


if __name__ == "__main__":
    typer.run(main)
