"""The span scorer alone, DOP alone and both, and how well their confidence is calibrated.

python benchmarks/neural.py MODEL alpino assets/alpino [--other TREEBANK] [--no-parts]

`--other` is text of another genre. `--no-parts` is for a model without a span scorer.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import typer
from yardstick import print_table

from spacy_disco import Tree
from spacy_disco.evaluation import evaluate
from spacy_disco.parsing.parser import Parser
from spacy_disco.pipeline.batch import reparse
from spacy_disco.pipeline.loading import load_pipeline, parser_of
from spacy_disco.pipeline.training.calibrating import outcomes
from spacy_disco.treebanks import read_treebank, resolve_traces, standard_split

KEYS = ("f1", "disc_f1", "exact", "tag_accuracy", "function_accuracy", "uas", "las")
BINS = np.linspace(0, 1, 11)[1:-1]


def alone(model: Path, gold: Sequence[Tree]) -> dict[str, list[Tree]]:
    scorer = load_pipeline(model, {"scorer_alone": True})
    dop = Parser(parser_of(scorer).grammar)
    return {
        "Scorer alone": list(reparse(scorer, gold)),
        "DOP alone": [dop.parse(tree.words) for tree in gold],
    }


def calibration_error(gold: Sequence[Tree], parsed: Sequence[Tree]) -> float:
    """The mean distance, in percent, between confidence and accuracy, over ten equal bins."""
    pairs = []
    for expected, found in zip(gold, parsed, strict=True):
        values = [node.confidence for node in found.phrases() if node.confidence is not None]
        pairs += [(values[place], is_right) for place, is_right in outcomes(expected, found)]
    confidence, is_right = np.array(pairs).T
    excess = np.bincount(np.digitize(confidence, BINS), confidence - is_right)
    return float(100 * np.abs(excess).sum() / len(pairs))


def main(
    model: Path,
    treebank: str,
    path: Path,
    other: str | None = None,
    every: int = 1,
    parts: bool = True,
) -> None:
    def short(trees: Iterable[Tree]) -> list[Tree]:
        return [tree for tree in map(resolve_traces, trees) if 0 < len(tree) <= 40][::every]

    nlp, texts = load_pipeline(model), {"Test": short(standard_split(treebank, path, "test"))}
    texts |= {"Another genre": short(read_treebank(other))} if other else {}
    parsed = {name: list(reparse(nlp, gold)) for name, gold in texts.items()}
    systems = (alone(model, texts["Test"]) if parts else {}) | {"The model": parsed["Test"]}
    scores = {name: evaluate(texts["Test"], trees) for name, trees in systems.items()}
    print_table(
        (f"{len(texts['Test'])} test sentences", *KEYS),
        *((name, *(found[key] for key in KEYS)) for name, found in scores.items()),
    )
    parser_of(nlp).calibration = None
    print_table(
        ("Text", "Sentences", "F1", "Calibration error, %", "Without calibration"),
        *(
            (
                name,
                len(gold),
                evaluate(gold, parsed[name])["f1"],
                calibration_error(gold, parsed[name]),
                calibration_error(gold, list(reparse(nlp, gold))),
            )
            for name, gold in texts.items()
        ),
    )


if __name__ == "__main__":
    typer.run(main)
