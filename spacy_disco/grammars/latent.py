"""Latent subcategories, learned by splitting, merging and smoothing (Petrov et al. 2006).

EM sees only which productions a tree has, so discontinuity changes nothing here.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .._util.progress import Progress, silent
from .._util.threads import in_threads, usable_cores
from .dop.expectation import expect_subcategories
from .productions import Corpus, Floats, Ints, Production, Symbol

Indices = NDArray[np.integer]

_AFTER_SPLIT, _AFTER_MERGE = 24, 8
"""Rounds of EM."""
_NOISE = 0.5
_MERGED_SHARE = 0.5
_RULE_SMOOTHING, _WORD_SMOOTHING = 0.01, 0.1
_LEAST_COUNT, _LEAST_UNSEEN = 0.01, 0.03
"""A refined production that is expected less often than this is left out of the grammar."""
_SHARE_NODES, _MAX_SHARES = 1 << 16, 4
"""Threads take shares of the treebank. Its size decides those, so that sums always round alike."""


@dataclass(frozen=True)
class BlockLayout:
    """One flat array with an entry for each production and each subcategory of its symbols."""

    corpus: Corpus
    sizes: Indices
    """The number of subcategories of each symbol."""

    @cached_property
    def symbols(self) -> Indices:
        """The parent and the children of each production, with -1 for none."""
        return np.array([(p.parent, *p.children, -1, -1)[:3] for p in self.corpus.productions])

    @cached_property
    def shapes(self) -> Ints:
        return np.append(self.sizes, 1)[self.symbols].astype(np.int32)

    @cached_property
    def offsets(self) -> NDArray[np.int64]:
        return np.append(0, np.cumsum(self.shapes.prod(axis=1, dtype=np.int64)))

    @cached_property
    def firsts(self) -> Indices:
        """Where the subcategories of each symbol start among all. The last stands for none."""
        return np.append(0, np.cumsum(self.sizes))

    @cached_property
    def entries(self) -> tuple[Indices, Indices]:
        """For each entry, its production and its three subcategories."""
        production = np.repeat(np.arange(len(self.shapes)), np.diff(self.offsets))
        place = np.arange(len(production)) - self.offsets[production]
        _, lefts, rights = self.shapes[production].T
        return production, np.column_stack(
            (place // (lefts * rights), place // rights % lefts, place % rights)
        )

    @cached_property
    def states(self) -> Indices:
        """For each entry, its three subcategories by their numbers among all."""
        production, subcategories = self.entries
        return self.firsts[self.symbols[production]] + subcategories

    @cached_property
    def parents(self) -> Indices:
        return self.states[:, 0].copy()

    @cached_property
    def shares(self) -> list[Ints]:
        """For each, where its trees start among the nodes, and where the last one ends."""
        n_trees, n_nodes = len(self.corpus.roots), len(self.corpus.production)
        bounds = np.append(self.corpus.roots, n_nodes).astype(np.int32)
        n_shares = min(max(n_nodes // _SHARE_NODES, 1), _MAX_SHARES)
        cuts = [n_trees * share // n_shares for share in range(n_shares + 1)]
        return [bounds[first : end + 1] for first, end in pairwise(cuts)]

    def entry(self, production: Indices, subcategories: Indices) -> Indices:
        (a, b, c), (_, lefts, rights) = subcategories.T, self.shapes[production].T
        return self.offsets[production] + (a * lefts + b) * rights + c

    def normalized(self, counts: np.ndarray) -> Floats:
        counts = counts + 1e-30
        return counts / np.bincount(self.parents, counts)[self.parents]

    def smoothed(self, weights: Floats) -> Floats:
        """Move each weight towards the mean over the subcategories of its parent."""
        peers, n_peers, rate = self._smoothing
        return weights + rate * (np.bincount(peers, weights)[peers] / n_peers - weights)

    @cached_property
    def _smoothing(self) -> tuple[Indices, Ints, Floats]:
        production, subcategories = self.entries
        rate = np.where(self.symbols[production, 1] < 0, _WORD_SMOOTHING, _RULE_SMOOTHING)
        return self.entry(production, subcategories * (0, 1, 1)), self.shapes[production, 0], rate


@dataclass(frozen=True)
class LatentGrammar:
    layout: BlockLayout
    weights: Floats

    @classmethod
    def learn(
        cls, corpus: Corpus, cycles: int, seed: int, progress: Progress = silent
    ) -> "LatentGrammar":
        generator = np.random.default_rng(seed)
        layout = BlockLayout(corpus, np.ones(len(corpus.symbols), np.intp))
        grammar = cls(layout, layout.normalized(corpus.counts.astype(float)))
        rounds = _AFTER_SPLIT + _AFTER_MERGE
        for step in range(cycles * rounds):
            if step % rounds == 0:
                grammar = grammar.split(generator)
            elif step % rounds == _AFTER_SPLIT:
                grammar = grammar.merged()
            grammar = grammar.reestimated()
            progress("Learning subcategories", step + 1, cycles * rounds)
        return grammar

    def expectations(self) -> tuple[float, Floats, Floats, Floats]:
        """The log likelihood, the counts, and the inside and the outside of each node."""
        vectors = np.empty((2, len(self.layout.corpus.production), self.layout.shapes.max()))
        return *self._expect(vectors), vectors[0], vectors[1]

    def _expect(self, vectors: Floats | None = None) -> tuple[float, Floats]:
        layout = self.layout
        blocks = layout.shapes, layout.offsets, self.weights
        jobs = [
            partial(expect_subcategories, layout.corpus, share, *blocks, vectors)
            for share in layout.shares
        ]
        likelihoods, counts = zip(*in_threads(jobs, min(usable_cores(), len(jobs))), strict=True)
        return sum(likelihoods), reduce(np.add, counts)

    def reestimated(self, smooth: bool = True) -> "LatentGrammar":
        """One round of EM."""
        weights = self.layout.normalized(self._expect()[1])
        return replace(self, weights=self.layout.smoothed(weights) if smooth else weights)

    def split(self, generator: np.random.Generator) -> "LatentGrammar":
        """Two of each subcategory but the root's, with some noise to tell them apart."""
        old = self.layout
        sizes = 2 * old.sizes
        sizes[old.symbols[old.corpus.production[0], 0]] = 1
        new = BlockLayout(old.corpus, sizes)
        production, subcategories = new.entries
        weights = self.weights[old.entry(production, subcategories // 2)]
        weights /= np.minimum(new.shapes[production, 1:], 2).prod(axis=1)
        weights *= generator.uniform(1 - _NOISE, 1 + _NOISE, len(weights))
        return LatentGrammar(new, new.normalized(weights))

    def merged(self) -> "LatentGrammar":
        """Undo the half of the last splits that the likelihood would miss least."""
        old = self.layout
        _, counts, inside, outside = self.expectations()
        frequency = np.bincount(old.parents, counts) + 1e-30
        symbol = old.symbols[old.corpus.production, 0]
        loss = np.full(len(frequency), np.inf)  # at the second subcategory of each pair
        for pair in range(1, inside.shape[1], 2):
            nodes = np.flatnonzero(old.sizes[symbol] > pair)
            second = old.firsts[symbol[nodes]] + pair
            share = frequency[second] / (frequency[second - 1] + frequency[second])
            (in1, in2), (out1, out2) = (v[nodes, pair - 1 : pair + 1].T for v in (inside, outside))
            joined = ((1 - share) * in1 + share * in2) * (out1 + out2)
            left = np.maximum(1 - in1 * out1 - in2 * out2 + joined, 1e-30)
            loss[second] = -np.bincount(second, np.log(left))[second]
        n_merged = int(np.isfinite(loss).sum() * _MERGED_SHARE)
        is_kept = np.ones(len(loss) + 1, np.intp)
        is_kept[np.argsort(loss, kind="stable")[:n_merged]] = 0
        new = BlockLayout(old.corpus, np.add.reduceat(is_kept[:-1], old.firsts[:-1]))
        production = old.entries[0]
        subcategories = (np.cumsum(is_kept) - 1)[old.states] - new.firsts[old.symbols[production]]
        return LatentGrammar(
            new, new.normalized(np.bincount(new.entry(production, subcategories), counts))
        )

    def relabelled(self, with_unseen: bool) -> Corpus:
        """The treebank with the likeliest subcategory at each node.

        Few of the refined productions occur in it, so `with_unseen` adds those that the latent
        grammar expects, without which many sentences would have no parse.
        """
        layout, corpus = self.layout, self.layout.corpus
        _, counts, inside, outside = self.expectations()
        best = np.append((inside * outside).argmax(axis=1), [0, 0])
        arity = corpus.arities[corpus.production]
        children = (best[corpus.first_child + place] * (arity > place) for place in (0, 1))
        seen = layout.entry(corpus.production, np.column_stack((best[:-2], *children)))
        unseen = self._smoothed(counts)
        unseen *= with_unseen & self._are_over(seen) & (unseen >= _LEAST_UNSEEN)
        if with_unseen:
            backbone = self._backbone(
                np.bincount(layout.states[seen, 0], minlength=layout.firsts[-1])
            )
            unseen[backbone] = np.maximum(unseen[backbone], _LEAST_COUNT)
        unseen[seen] = 0
        used = np.union1d(seen, np.flatnonzero(unseen))
        production = np.searchsorted(used, seen).astype(np.int32)
        return Corpus(
            *self._named(used), production, corpus.first_child, corpus.roots, unseen[used]
        )

    def expected_counts(self) -> tuple[list[Symbol], dict[Production, float]]:
        """The grammar itself, over symbols that are marked with their subcategory."""
        counts = self._smoothed(self._expect()[1])
        backbone = self._backbone(np.bincount(self.layout.parents, counts))
        counts[backbone] = np.maximum(counts[backbone], _LEAST_COUNT)
        kept = np.flatnonzero(counts >= _LEAST_COUNT)
        while not (fits := self._are_over(kept)[kept]).all():
            kept = kept[fits]
        symbols, productions = self._named(kept)
        return symbols, dict(zip(productions, counts[kept].tolist(), strict=True))

    def _backbone(self, frequency: np.ndarray) -> Indices:
        """Each production over the commonest subcategories. These parse all that it did."""
        layout = self.layout
        commonest = [int(part.argmax()) for part in np.split(frequency, layout.firsts[1:-1])]
        return layout.entry(np.arange(len(layout.symbols)), np.append(commonest, 0)[layout.symbols])

    def _smoothed(self, counts: Floats) -> Floats:
        parents = self.layout.parents
        return np.bincount(parents, counts)[parents] * self.weights

    def _are_over(self, entries: Indices) -> NDArray[np.bool_]:
        """For each entry, whether all its subcategories are the parent in one of these."""
        is_alive = np.zeros(self.layout.firsts[-1] + 1, bool)
        is_alive[self.layout.states[entries, 0]] = is_alive[-1] = True
        return np.logical_and.reduce(is_alive[self.layout.states], axis=1)

    def _named(self, entries: Indices) -> tuple[list[Symbol], list[Production]]:
        layout, corpus = self.layout, self.layout.corpus
        used = np.unique(layout.states[entries, 0])
        owners = np.searchsorted(layout.firsts, used, side="right") - 1
        numbers = (used - layout.firsts[owners]).tolist()
        symbols = [
            symbol._replace(marks=symbol.marks._replace(latent=number))
            for symbol, number in zip(map(corpus.symbols.__getitem__, owners), numbers, strict=True)
        ]
        originals = map(corpus.productions.__getitem__, layout.entries[0][entries])
        rows = np.searchsorted(used, layout.states[entries]).tolist()
        return symbols, [
            Production(parent, tuple(children[: len(old.children)]), old.yields, old.word)
            for old, (parent, *children) in zip(originals, rows, strict=True)
        ]
