"""Fitting a pipeline's confidence to trees that it was not trained on."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from spacy.language import Language

from ...evaluation.brackets import brackets, brackets_by_phrase, scored_positions
from ...trees import Tree
from ..batch import as_parsed_by, reparse
from ..calibration import Calibration, inputs_of
from ..loading import parser_of

_MIN_PHRASES = 200
"""Fewer would give a worse estimate than none."""
_MIN_TREES, _MAX_HELD_OUT, _ONE_IN = 500, 400, 20
_RUN = 10
"""Neighbours share their topic and their words, so sentences are held out in runs."""


def calibrate(nlp: Language, gold: Iterable[Tree]) -> list[Tree]:
    """Returns the parses, which the fit does not change but for their confidence."""
    parser, trees = parser_of(nlp), list(gold)
    parser.calibration = None
    parsed = list(reparse(nlp, trees, nlp.get_pipe_config(parser.name)["tags"] == "doc"))
    inputs, is_right = [], []
    for expected, found in zip(as_parsed_by(nlp, trees), parsed, strict=True):
        by_place = inputs_of(found)
        for place, outcome in outcomes(expected, found):
            inputs.append(by_place[place])
            is_right.append(outcome)
    if len(inputs) >= _MIN_PHRASES:
        parser.calibration = Calibration.fit(inputs, is_right)
    return parsed


def outcomes(gold: Tree, parsed: Tree) -> Iterator[tuple[int, bool]]:
    """For each scored phrase: its place among those with a confidence, and whether it is right."""
    scored = scored_positions(gold)
    right, found = Counter(brackets(gold, scored)), brackets_by_phrase(parsed, scored)
    for place, node in enumerate(n for n in parsed.phrases() if n.confidence is not None):
        if node in found:
            yield place, right[found[node]] > 0
            right[found[node]] -= 1


def hold_out(trees: Sequence[Tree]) -> tuple[list[Tree], list[Tree]]:
    """Those to train on, and those to calibrate on. A small treebank can spare none."""
    period = max(_ONE_IN, len(trees) // _MAX_HELD_OUT)
    parts: tuple[list[Tree], list[Tree]] = [], []
    for number, tree in enumerate(trees):
        parts[len(trees) >= _MIN_TREES and number // _RUN % period == period // 2].append(tree)
    return parts
