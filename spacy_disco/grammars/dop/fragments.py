"""The grammar of Double-DOP (Sangati and Zuidema 2011)."""

from dataclasses import dataclass

import numpy as np

from ..productions import Floats, Ints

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

    def __len__(self) -> int:
        return int(np.count_nonzero(self.count))
