"""Writing a parser's best few trees for each sentence, with their probabilities."""

import logging
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import tee

from ...errors import SettingsError
from ...trees import Tree
from ..formats import WRITERS
from .files import Source
from .output import ONE_TREE_A_LINE, write_text, write_treebank

_FORMATS = (*ONE_TREE_A_LINE, "export", "json", "jsonl")
"""Those that have a place for a comment."""

logger = logging.getLogger(__name__)


def write_ranked(parses: Iterable[Tree], output: Source | None, format: str, n_best: int) -> None:
    """Write each tree of `Tree.n_best`, with a comment that gives its rank and probability."""
    if format not in _FORMATS:
        raise SettingsError(
            f"{format} has no place for the several trees of n_best and their probabilities; "
            f"choose one of {', '.join(_FORMATS)} with --to"
        )
    trees = _ranked(parses, n_best)
    if format != "bracket":  # The others write a tree's comment themselves.
        write_treebank(trees, output, format)
        return
    written, commented = tee(trees)
    lines = zip(WRITERS[format](written), commented, strict=True)
    write_text((f"{x[:-1]}\t{tree.comment}\n" if tree.words else x for x, tree in lines), output)


def _ranked(parses: Iterable[Tree], n_best: int) -> Iterator[Tree]:
    n_short = 0
    for sentence, parse in enumerate(parses, 1):
        n_short += bool(parse.words) and len(parse.n_best) < n_best
        for rank, tree in enumerate(parse.n_best, 1):
            comment = f"sentence={sentence} rank={rank}"
            if tree.log_prob is not None:
                comment += f" prob={math.exp(tree.log_prob):.6g} log_prob={tree.log_prob:.4f}"
            yield replace(tree, id=parse.id, comment=comment, alternatives=())
    if n_short:
        logger.warning(
            "Sentences with fewer than %d trees: %d. The search found no more; "
            "a wider one may, such as --set threshold=1e-6.",
            n_best,
            n_short,
        )
