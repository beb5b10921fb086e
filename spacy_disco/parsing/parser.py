"""From words to trees."""

from collections.abc import Sequence
from itertools import zip_longest
from queue import Empty, SimpleQueue

import numpy as np

from ..errors import ModelError
from ..grammars.functions.labelling import Labeller
from ..grammars.grammar import Grammar
from ..grammars.parts import Part
from ..treebanks.schemes import is_punctuation
from ..trees import ROOT, Node, Tree
from ..trees.punctuation import raise_punctuation
from ..trees.splitting import merge_components
from ..trees.tree import Status
from .cascade import Cascade
from .input.readings import Trust, WordReader
from .input.sentence import Sentence
from .pieces import cut, join
from .pruning.span_pruner import SpanPruner
from .pruning.span_scores import Mixing, SpanScores, own_tree
from .settings import ParserSettings
from .stages import Stages

__all__ = ["Parser"]

_FINITE_STATE_LENGTH = 2_000
"""In place of the default `max_length`, for grammars that parse in linear time."""


class Parser:
    """Parses sentences with a grammar. Any number of threads may call one parser."""

    def __init__(
        self,
        grammar: Grammar,
        settings: ParserSettings | None = None,
        inventory: Sequence[Part] | None = None,
        has_chart: bool = False,
    ) -> None:
        """With the `inventory` of a span scorer, every sentence must come with its beliefs.

        Those alone decide which spans are parsed, unless `has_chart` gives the grammar a say too.
        """
        if inventory is not None and grammar.settings.parts.rules == "hybrid":
            raise ModelError(f"A span scorer cannot guide a {grammar.settings.preset} grammar.")
        self.grammar = grammar
        self.settings = settings or ParserSettings()
        self._inventory = inventory
        self._max_length = self.settings.max_length
        if grammar.settings.is_finite_state and self._max_length == ParserSettings().max_length:
            self._max_length = _FINITE_STATE_LENGTH
        self._reader = WordReader(grammar)
        self._mixing = Mixing(self.settings.scorer_power, self.settings.scorer_share)
        self._stages = Stages(grammar, self.settings, inventory, has_chart)
        functions = grammar.functions
        self._labeller = Labeller(functions.labels, grammar.heads, functions.weights)
        self._idle: SimpleQueue[Cascade] = SimpleQueue()

    def parse(
        self,
        words: Sequence[str],
        tags: Sequence[str | None] | None = None,
        keep_tags: bool = False,
        beliefs: Sequence[SpanScores] = (),
        trust: Trust = "binding",
    ) -> Tree:
        """Parse one sentence, with span scores (`beliefs`) for each of its `pieces`.

        The lexicon stands in for a tag that is missing, that the grammar does not know, or that
        leaves no parse. With `keep_tags`, the tree shows the given tags even so. With a `trust`
        of "likely" or "doubtful", they are a tagger's guesses, which the grammar may overrule.
        """
        if not words:
            raise ValueError("A sentence needs at least one word.")
        if bool(beliefs) != (self._inventory is not None):
            raise ValueError("A parser takes beliefs just if it was made for a span scorer.")
        tags = tags or [None] * len(words)
        pieces = [
            self._parse(words[piece], tags[piece], trust, scores)
            for piece, scores in zip_longest(self.pieces(words), beliefs)
        ]
        best = pieces[0] if len(pieces) == 1 else join(pieces)
        functions = [scores.functions for scores in beliefs if scores.functions is not None]
        hints = np.concatenate(functions) if functions else None
        for tree in (best, *best.alternatives):
            if keep_tags:
                for leaf, tag in zip(tree.leaves, tags, strict=True):
                    leaf.label = self._reader.label_of(tag) or tag or leaf.label
            self._labeller.label(tree, hints)
            if self.settings.raise_punctuation:
                punctuation = [n for n in tree.leaves if is_punctuation(words[n.index], n.label)]
                self.grammar.heads.mark(raise_punctuation(tree, punctuation))
        return best

    def pieces(self, words: Sequence[str]) -> list[slice]:
        """A sentence of more than `max_length` words is parsed in several."""
        return cut(words, self._max_length)

    def _parse(
        self,
        words: Sequence[str],
        tags: Sequence[str | None],
        trust: Trust,
        scores: SpanScores | None,
    ) -> Tree:
        sentence = self._reader.read(words, tags, trust)
        if scores is not None and self.settings.scorer_alone:
            return self._without_grammar(words, sentence, scores, "full")
        tree = self._search(words, sentence, scores)
        if tree.status != "full" and any(map(self._reader.label_of, tags)):
            retried = self._search(words, self._reader.read(words, tags, "preferred"), scores)
            if retried.status == "full":
                return retried
        return tree

    def _search(self, words: Sequence[str], sentence: Sentence, scores: SpanScores | None) -> Tree:
        pruner = scores and SpanPruner(
            self._stages.part_index, len(words), scores, scores.mixing or self._mixing
        )
        try:
            cascade = self._idle.get_nowait()
        except Empty:
            cascade = self._stages.cascade()
        found = cascade.parse(sentence, list(words), pruner)
        self._idle.put(cascade)
        if not found:
            return self._without_grammar(words, sentence, scores, "partial")
        if self.grammar.settings.is_split:
            found = [merge_components(tree).sort() for tree in found]
        best, *others = found
        best.alternatives = tuple(sorted(others, key=lambda tree: -(tree.log_prob or 0.0)))
        return best

    def _without_grammar(
        self, words: Sequence[str], sentence: Sentence, scores: SpanScores | None, status: Status
    ) -> Tree:
        likeliest = sentence.likeliest_tags(scores.tags if scores else None)
        tags = [self.grammar.rules.tags[tag] for tag in likeliest]
        if scores is None:
            leaves = [Node(tag, index=index) for index, tag in enumerate(tags)]
            tree = Tree(Node(ROOT, leaves), list(words))
        else:
            tree = own_tree(scores, self._inventory or (), words, tags)
        tree.status = "flat" if status == "partial" and not tree.phrases() else status
        return tree
