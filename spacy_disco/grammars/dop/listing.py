"""The recurring fragments of treebanks, for people to read."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..._util.progress import Progress, silent
from ...trees import Tree
from ...trees.notation import escape
from ..grammar import prepare
from ..productions import Corpus, Ints, Production
from ..settings import GrammarSettings
from .fragments import SITE
from .recurring import find_recurring


class Listed(NamedTuple):
    text: str
    """The fragment as discbracket."""
    trees: Ints
    """For each occurrence, the place of its tree among all that were read, in rising order."""


@dataclass(frozen=True)
class Listing:
    """The maximal recurring fragments, the commonest first."""

    fragments: list[Listed]
    starts: list[int]
    """The place of the first tree of each treebank, and last the number of trees."""

    @classmethod
    def of(
        cls,
        treebanks: Iterable[Iterable[Tree]],
        binarize: bool = True,
        min_count: int = 2,
        across: bool = False,
        progress: Progress = silent,
    ) -> "Listing":
        """With `across`, a tree is only compared with those of the other treebanks."""
        trees: list[Tree] = []
        starts = [0]
        for treebank in treebanks:
            trees += treebank
            starts.append(len(trees))
        corpus, places = _index(trees, binarize)
        del trees
        groups = np.searchsorted(starts, places, "right").astype(np.int32) if across else None
        preorder, ends, counts, nodes = find_recurring(corpus, min_count, progress, True, groups)
        occurrences = np.split(
            places[np.searchsorted(corpus.roots, nodes, "right") - 1], counts.cumsum()
        )
        productions = np.split(preorder, ends)
        names = [escape(str(symbol)) for symbol in corpus.symbols]
        fragments = [
            Listed(
                format_fragment(productions[n].tolist(), corpus.productions, names),
                np.sort(occurrences[n]),
            )
            for n in np.argsort(-counts, kind="stable")
        ]
        return cls(fragments, starts)

    def lines(self, with_sentences: bool = False) -> Iterator[str]:
        """A fragment, its count in each treebank, and its sentences in each, numbered from 1."""
        for text, trees in self.fragments:
            by_treebank = np.split(trees, np.searchsorted(trees, self.starts[1:-1]))
            columns = [str(len(places)) for places in by_treebank]
            if with_sentences:
                columns += [
                    " ".join(map(str, dict.fromkeys((places - start + 1).tolist())))
                    for places, start in zip(by_treebank, self.starts, strict=False)
                ]
            yield "\t".join((text, *columns)) + "\n"


def _index(trees: Sequence[Tree], binarize: bool) -> tuple[Corpus, Ints]:
    """The trees as they are, or binarized with no other change; and the place that each had."""
    places = np.arange(len(trees), dtype=np.int32)
    if binarize:
        # Preparing drops a tree that has nothing but traces, so each takes its place along.
        numbered = (replace(tree, id=str(place)) for place, tree in enumerate(trees))
        settings = GrammarSettings(min_context=0, state_splits=False, morphology=False)
        trees, _, _ = prepare(numbered, settings)
        places = np.array([tree.id for tree in trees]).astype(np.int32)
        for tree in trees:
            for node in tree.root.bottom_up():
                if node.marks.chain:
                    node.marks = node.marks._replace(chain=())
    corpus = Corpus.read_off(
        replace(tree, root=tree.root.children[0]) if tree.root_added else tree for tree in trees
    )
    return corpus, places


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
