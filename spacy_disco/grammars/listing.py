"""Fragments for people to read."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..trees import Tree
from ..trees.notation import escape
from .fragments import SITE
from .grammar import prepare
from .productions import Corpus, Production
from .progress import Progress, silent
from .recurring import find_recurring
from .settings import GrammarSettings


def index_trees(trees: Iterable[Tree], binarize: bool) -> Corpus:
    """The trees as they are, or binarized with no other change to their labels."""
    if binarize:
        trees, _, _ = prepare(
            trees, GrammarSettings(min_context=0, state_splits=False, morphology=False)
        )
    return Corpus.read_off(
        replace(tree, root=tree.root.children[0]) if tree.root_added else tree for tree in trees
    )


def recurring_fragments(corpus: Corpus, progress: Progress = silent) -> Iterator[tuple[str, int]]:
    """The maximal recurring fragments as discbracket, with their counts, the commonest first."""
    preorder, ends, counts, _ = find_recurring(corpus, progress=progress)
    starts = np.r_[0, ends[:-1]]
    names = [escape(str(symbol)) for symbol in corpus.symbols]
    return (
        (
            format_fragment(preorder[starts[n] : ends[n]].tolist(), corpus.productions, names),
            int(counts[n]),
        )
        for n in np.argsort(-counts, kind="stable")
    )


def format_fragment(
    preorder: Sequence[int], productions: Sequence[Production], names: Sequence[str]
) -> str:
    """Write a fragment. Each word, part of a site and gap takes up one position."""
    pieces: list[str] = []
    # For each finished subtree, its parts; a part is the pieces that await a position.
    finished: list[list[list[int]]] = []
    pending: list[tuple[Production, int]] = []  # with the number of subtrees before its children
    for number in preorder:
        if number == SITE:
            above, before = pending[-1]
            child = len(finished) - before
            fan_out = sum(part.count(child) for part in above.yields)
            pieces.append(f" ({names[above.children[child]]}")
            finished.append([[len(pieces) + part] for part in range(fan_out)])
            pieces += ["="] * fan_out + [")"]
        else:
            production = productions[number]
            pieces.append(f" ({names[production.parent]}")
            if production.word is None:
                pending.append((production, len(finished)))
            else:
                finished.append([[len(pieces)]])
                pieces.append(f"={escape(production.word)})")
        while pending and len(finished) - pending[-1][1] == len(pending[-1][0].children):
            production, before = pending.pop()
            below = [iter(parts) for parts in finished[before:]]
            finished[before:] = [
                [[p for child in part for p in next(below[child])] for part in production.yields]
            ]
            pieces.append(")")
    position = 0
    for part in finished[0]:
        for piece in part:
            pieces[piece] = f" {position}{pieces[piece]}"
            position += 1
        position += 1
    return "".join(pieces)[1:]
