"""Which nodes tend to start and end beside which words."""

import zlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._util.threads import in_background
from ...trees import Tree
from ..parts import Part, parts_of
from ..productions import Corpus, Symbol
from .logistic import SLOTS, BoundaryTrainer

_MAX_ROWS = 1 << 15


def tag_code(tag: Symbol) -> int:
    """The same for all its latent subcategories."""
    return zlib.crc32(f"{tag.label} {tag.marks.split}".encode()) >> 1


@dataclass(frozen=True)
class Boundaries:
    parts: Sequence[Part]
    """The commonest, which have a slot each. All others share the slot after theirs."""
    weights: NDArray[np.int8]

    @classmethod
    def start_learning(cls, trees: Sequence[Tree], corpus: Corpus) -> Callable[[], "Boundaries"]:
        """From transformed trees with signatures for their rare words, and the corpus of those.

        The call waits for the result.
        """
        counts: Counter[Part] = Counter()
        usual: dict[str, int] = {}
        by_count = sorted(
            zip(corpus.counts.tolist(), corpus.productions, strict=True), key=lambda pair: pair[0]
        )
        for count, production in by_count:
            label, marks, is_tag = corpus.symbols[production.parent]
            if not is_tag:
                for part in parts_of(label, marks):
                    counts[part] += count
            elif production.word and " " not in production.word:
                usual[production.word] = tag_code(corpus.symbols[production.parent])
        parts = [part for part, _ in counts.most_common(SLOTS - 1)]
        slot = {part: number for number, part in enumerate(parts)}
        slots = {
            s[:2]: [slot.get(part, len(parts)) for part in parts_of(s.label, s.marks)]
            for s in corpus.symbols
            if not s.is_tag
        }
        tags = {s[:2]: tag_code(s) for s in corpus.symbols if s.is_tag}
        trainer = BoundaryTrainer()
        trainer.observe(trees, slots, tags, usual)
        n_rows = min(1 << sum(map(len, trees)).bit_length(), _MAX_ROWS)
        return in_background(lambda: cls(parts, trainer.fit(n_rows)))
