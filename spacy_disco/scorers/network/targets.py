"""What the span scorer should say of a tree, and the loss when it does not."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...grammars.grammar import Grammar, lowered_copy, transformed
from ...grammars.parts import Part, chains_of, ordered_parts, tag_columns
from ...trees import Tree
from ..functions import UNKNOWN, functions_by_word, must_skip_bare
from .layers.affine import Array
from .layers.losses import binary_loss, softmax_loss
from .scorer import Logits, span_number
from .spines.layer import SpineLogits
from .spines.targets import no_spine_logits, spine_loss, spine_targets

_PRIOR_SHARE = 0.5


class Targets(NamedTuple):
    words: NDArray[np.int64]
    """For each word: its tag, its own function, and that of the largest phrase that it heads."""
    spans: NDArray[np.intp]
    labels: NDArray[np.intp]
    """With `spans`, a pair for each part of each node."""
    spines: Sequence[NDArray[np.int64]] = ()
    """For each sentence."""

    @classmethod
    def join(cls, sentences: Sequence["Targets"]) -> "Targets":
        none = np.empty(0, np.intp)
        sentences = [cls(np.empty((0, 3), np.int64), none, none), *sentences]
        before = np.cumsum([0, *(span_number(0, len(targets.words)) for targets in sentences)])
        return cls(
            np.concatenate([targets.words for targets in sentences]),
            np.concatenate([t.spans + n for t, n in zip(sentences, before, strict=False)]),
            np.concatenate([targets.labels for targets in sentences]),
            [spines for targets in sentences for spines in targets.spines],
        )


@dataclass(frozen=True)
class OutputLabels:
    """The meaning of each output of the scorer."""

    grammar: Grammar
    parts: Sequence[Part]
    """Those that tend to lie higher in a unary chain come first."""
    offsets: NDArray[np.float32] | None = None
    """What parsing adds to a word's logits, to take out how common each function is.

    The classifier of functions knows that too. Counted twice, it would crowd out the rare ones,
    and in English, where most nodes have none, all of them.
    """
    skips_bare: bool = False
    """Whether a training tree without any function says nothing of functions."""

    @classmethod
    def learn(cls, grammar: Grammar, trees: Sequence[Tree]) -> "OutputLabels":
        grammar.settings.check_fits_network()
        numbers = {function: n for n, function in enumerate(grammar.functions.labels)}
        counts = np.ones((2, len(numbers)))
        chains: list[list[Part]] = []
        skips_bare = must_skip_bare(grammar, [lowered_copy(t, grammar.settings) for t in trees])
        for tree in (transformed(tree, grammar) for tree in trees):
            chains += chains_of(tree).values()
            by_word = functions_by_word(tree, numbers, skips_bare)
            for row, functions in zip(counts, by_word, strict=True):
                np.add.at(row, [f for f in functions if f != UNKNOWN], 1)
        priors = np.log(counts / counts.sum(axis=1, keepdims=True)).ravel()
        n_tags = len(tag_columns(grammar.rules)[0])
        offsets = np.r_[np.zeros(n_tags), -_PRIOR_SHARE * priors].astype(np.float32)
        return cls(grammar, ordered_parts(grammar.rules.symbols, chains), offsets, skips_bare)

    @cached_property
    def columns(self) -> list[slice]:
        """Where a word's scores have its tag and its two functions."""
        tags, functions, *_ = map(len, self._numbers)
        ends = [0, tags, tags + functions, tags + 2 * functions]
        return list(map(slice, ends, ends[1:]))

    def for_parsing(self, logits: Array) -> Array:
        """The logits of words, or their bias, with the `offsets`."""
        return logits if self.offsets is None else logits + self.offsets

    def no_logits(self) -> Logits:
        """An empty output, from which a model takes its sizes."""
        words, labels = np.empty((0, self.columns[-1].stop)), np.empty((0, len(self.parts)))
        spines = no_spine_logits(len(self.phrases))
        return Logits(words, np.empty(0), labels, np.empty(0, np.intp), spines)

    @cached_property
    def phrases(self) -> tuple[str, ...]:
        """The labels on a spine."""
        return tuple(self.grammar.labels)

    @cached_property
    def _numbers(self) -> tuple[dict, ...]:
        named = self.grammar.functions.labels, self.parts, self.phrases
        functions, parts, phrases = ({key: n for n, key in enumerate(keys)} for keys in named)
        return tag_columns(self.grammar.rules)[0], functions, parts, phrases

    def targets(self, tree: Tree) -> Targets:
        tags, functions, parts, phrases = self._numbers
        headed = lowered_copy(tree, self.grammar.settings)
        self.grammar.heads.mark(headed)
        tree = transformed(tree, self.grammar)
        words = np.empty((len(tree), 3), np.int64)
        words[:, 0] = [tags.get((leaf.label, leaf.marks), UNKNOWN) for leaf in tree.leaves]
        words[:, 1], words[:, 2] = functions_by_word(tree, functions, self.skips_bare)
        pairs = [
            (span_number(start, end - 1), parts[part])
            for (start, end), chain in chains_of(tree).items()
            for part in chain
            if part in parts
        ]
        spans, labels = np.array(pairs, np.intp).reshape(-1, 2).T
        return Targets(words, spans, labels, [spine_targets(headed, phrases)])

    def loss(
        self, scores: Logits, targets: Targets, n_words: int | None = None, spine_weight: float = 1
    ) -> tuple[float, Logits]:
        """The cross-entropy of all outputs for each word, and its gradient.

        If these scores are only a part of a batch, `n_words` is the size of the whole.
        """
        loss, d_words = 0.0, np.zeros_like(scores.words)
        for columns, truth in zip(self.columns, targets.words.T, strict=True):
            word_loss, d_words[:, columns] = softmax_loss(scores.words[:, columns], truth)
            loss += word_loss
        is_node = np.zeros(len(scores.spans), bool)
        is_node[targets.spans] = True
        span_loss, d_spans = binary_loss(scores.spans, is_node)
        row = np.full(len(scores.spans), len(scores.labelled))
        row[scores.labelled] = np.arange(len(scores.labelled))
        has_label = np.zeros((len(scores.labelled) + 1, len(self.parts)), bool)
        has_label[row[targets.spans], targets.labels] = True
        counted, d_labels = is_node[scores.labelled], np.zeros_like(scores.labels)
        label_loss, d_labels[counted] = binary_loss(scores.labels[counted], has_label[:-1][counted])
        n = max(n_words or len(scores.words), 1)
        d_spines = None
        if scores.spines is not None:
            of_spines, d_spines = spine_loss(scores.spines, targets.spines)
            loss += spine_weight * of_spines
            d_spines = SpineLogits(*(spine_weight / n * each for each in d_spines))
        gradient = Logits(d_words / n, d_spans / n, d_labels / n, scores.labelled, d_spines)
        return (loss + span_loss + label_loss) / n, gradient
