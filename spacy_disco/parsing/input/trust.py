"""How far to trust the tags that words come with."""

from typing import Literal

Trust = Literal["binding", "likely", "doubtful", "preferred"]
"""What a given tag is. It is the word's only one; the guess of a tagger that knows such text better
than the lexicon, or worse; or binding but for a last resort."""

DOUBTS: dict[Trust, tuple[float, float]] = {
    "binding": (0, 0),
    "likely": (0.003, 0.1),
    "doubtful": (0.2, 1),
    "preferred": (1e-4, 1e-4),
}
"""The odds on a reading that contradicts the tag, for an unknown word and for a frequent one."""
