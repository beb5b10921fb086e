"""How foreign a sentence is to a treebank, as everyday talk is to one of biology papers."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat

from ...grammars.lexicon.lexicon import Lexicon
from .weighting import ramp

_DISCOUNT, _UNSEEN = 0.7, 0.5
_FAMILIAR, _FOREIGN = 0.15, 0.45
"""The mean log ratios at which a sentence counts as wholly the one and wholly the other."""


@dataclass(frozen=True)
class DomainClassifier:
    """Naive Bayes between the treebank and a sample of general text."""

    log_ratios: Mapping[str, float]
    """How much likelier each of the sample's repeated words is there than in the treebank."""
    of_others: float

    @classmethod
    def of(cls, lexicon: Lexicon, sample: Mapping[str, int]) -> "DomainClassifier":
        """From the counts of the `sample`'s words, in lower case."""
        general = Counter(sample)
        own: dict[str, float] = dict.fromkeys((w for w, n in general.items() if n > 1), _UNSEEN)
        for entries in (lexicon.known, lexicon.rare):
            for word, count in zip(map(str.lower, entries.word), entries.counts, strict=True):
                if word in own:
                    own[word] += count
        size, own_size = general.total(), lexicon.known.counts.sum() + _UNSEEN * (len(own) + 1)
        shares = {
            word: ((general[word] - _DISCOUNT) / size, n / own_size) for word, n in own.items()
        }
        rest = [1 - sum(pair[side] for pair in shares.values()) for side in (0, 1)]
        return cls(
            {w: math.log(a / b) for w, (a, b) in shares.items()}, math.log(rest[0] / rest[1])
        )

    def __call__(self, words: Sequence[str]) -> float:
        """From 0 for a sentence like the treebank's, to 1 for a foreign one."""
        ratios = map(self.log_ratios.get, map(str.lower, words), repeat(self.of_others))
        return ramp(sum(ratios) / len(words), _FAMILIAR, _FOREIGN)
