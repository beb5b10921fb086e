"""The grammar of Double-DOP (Sangati and Zuidema 2011)."""

from dataclasses import dataclass

import numpy as np

from .productions import Corpus, Floats, Ints
from .progress import Progress, silent
from .recurring import find_recurring
from .sharing import share_subtrees

SITE = -1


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
    def double_dop(cls, corpus: Corpus, progress: Progress = silent) -> "FragmentGrammar":
        """The recurring fragments and all productions, with their relative frequencies."""
        preorder, ends, counts = find_recurring(corpus, progress=progress)
        production, left, right, tops = share_subtrees(preorder, ends, corpus.arities)
        count = np.zeros(len(production), np.int32)
        count[tops] = counts
        count[: len(corpus.productions)] = corpus.counts
        top = np.array([rule.parent for rule in corpus.productions])[production]
        return cls(production, left, right, count, count / np.bincount(top, count)[top])

    def __len__(self) -> int:
        return int(np.count_nonzero(self.count))
