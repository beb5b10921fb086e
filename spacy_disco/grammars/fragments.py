"""Tree fragments: as a list for people to read, and as the grammar of Double-DOP."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..trees.notation import escape
from .productions import Corpus, Floats, Ints, Production, Symbol
from .recurring import find_recurring
from .sharing import share_subtrees

SITE = -1

Progress = Callable[[int], object]


@dataclass(frozen=True)
class FragmentGrammar:
    """A tree-substitution grammar whose fragments share their subtrees.

    A state is a production with, under each child, another state or a substitution site.
    The first states are the bare productions: the rules, then the lexicon's entries.
    """

    production: Ints
    left: Ints
    right: Ints
    count: Ints
    """How often the state occurs in the treebank; 0 if it is only a part of larger fragments."""
    weight: Floats
    """The probability of the state as a fragment. The lexicon has that of its own entries."""

    @classmethod
    def double_dop(cls, corpus: Corpus, on_progress: Progress | None = None) -> "FragmentGrammar":
        """The recurring fragments and all productions, with their relative frequencies."""
        preorder, ends, counts = find_recurring(corpus, on_progress=on_progress)
        production, left, right, tops = share_subtrees(preorder, ends, corpus.arities)
        count = np.zeros(len(production), np.int32)
        count[tops] = counts
        count[: len(corpus.productions)] = corpus.counts
        top = np.array([rule.parent for rule in corpus.productions])[production]
        return cls(production, left, right, count, count / np.bincount(top, count)[top])

    def __len__(self) -> int:
        return int(np.count_nonzero(self.count))


def recurring_fragments(
    corpus: Corpus, on_progress: Progress | None = None
) -> Iterator[tuple[str, int]]:
    """The maximal recurring fragments as discbracket, with their counts, the commonest first."""
    preorder, ends, counts = find_recurring(corpus, on_progress=on_progress)
    starts = np.r_[0, ends[:-1]]
    names = [escape(str(symbol)) for symbol in corpus.symbols]
    for number in np.argsort(-counts, kind="stable"):
        fragment = preorder[starts[number] : ends[number]].tolist()
        yield format_fragment(fragment, corpus.productions, names), int(counts[number])


def format_fragment(
    preorder: Sequence[int], productions: Sequence[Production], names: Sequence[str | Symbol]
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
