"""Whether a quotation mark opens or closes. Its shape does not tell: “ does both, by language."""

from collections.abc import Container, Iterator, Sequence
from itertools import chain

from ...grammars.grammar import Grammar

_DOUBLE = frozenset(['"', "''", "``", "„", "“", "”", "«", "»", "‟", "＂"])
_SINGLE = frozenset(["'", "`", "‚", "‘", "’", "‹", "›", "‛"])
_ALL = _DOUBLE | _SINGLE
_ALWAYS_OPEN = frozenset(["``", "`", "„", "‚", "‟", "‛"])
_APOSTROPHES = frozenset("'’")
_BEFORE_OPENING, _BEFORE_CLOSING = _ALL | set("([{-–—/"), frozenset(",.!?")

# The ways in which a treebank may write a pair. The least ambiguous come first.
_DOUBLE_PAIRS = [("``", "''"), ("„", "“"), ("„", "”"), ("“", "”"), ('"', '"'), ("«", "»")]
_SINGLE_PAIRS = [("`", "'"), ("‚", "‘"), ("‘", "’")]
_PENN_TAGS = ("``", "''")


class Quotes:
    """Respells the quotation marks of a sentence as a grammar's treebank has them."""

    def __init__(self, lexicon: Container[str], tags: Container[str]) -> None:
        def known(pairs: list[tuple[str, str]]) -> tuple[str, str] | None:
            return next((pair for pair in pairs if all(mark in lexicon for mark in pair)), None)

        self._lexicon, self._has_tags = lexicon, all(tag in tags for tag in _PENN_TAGS)
        self._double = known(_DOUBLE_PAIRS)
        self._single = known(_SINGLE_PAIRS) or self._double

    @classmethod
    def of(cls, grammar: Grammar) -> "Quotes":
        words = chain(grammar.lexicon.known.word, grammar.lexicon.rare.word)
        return cls(_ALL.intersection(words), grammar.rules.tags)

    def __call__(
        self, words: list[str], offsets: Sequence[int] = ()
    ) -> tuple[list[str], list[str] | None]:
        """The words, and tags for just the marks if the grammar has one for each side.

        `offsets` has the start and the end of each word, and so shows the spaces.
        """
        if _ALL.isdisjoint(words):
            return words, None
        spelled, tags = list(words), [""] * len(words)
        for place, closes in sides(words, offsets):
            pair = self._double if words[place] in _DOUBLE else self._single
            if pair and (self._has_tags or words[place] not in self._lexicon):
                spelled[place] = pair[closes]
            tags[place] = _PENN_TAGS[closes]
        return spelled, tags if self._has_tags and any(tags) else None


def sides(words: Sequence[str], offsets: Sequence[int] = ()) -> Iterator[tuple[int, bool]]:
    """The place of each quotation mark that is no apostrophe, and whether it closes."""
    for kind in (_DOUBLE, _SINGLE):
        places = [place for place, word in enumerate(words) if word in kind]
        is_open = False
        for place in places:
            word, has_partner = words[place], place != places[-1]
            left, right = _touches(words, offsets, place)
            if word in _ALWAYS_OPEN or word == "''":
                closes = word == "''" and not (right and not left)
            elif left != right:
                closes = left
            elif is_open or word in _APOSTROPHES:  # Between spaces, ' is a prime or a possessive.
                closes = True
            else:
                follows_stop = place > 0 and words[place - 1] in _BEFORE_CLOSING
                closes = not has_partner and (
                    follows_stop or word == "”" or place + 1 == len(words)
                )
            if is_open or word not in _APOSTROPHES or (has_partner and not closes):
                yield place, closes
                is_open = not closes


def _touches(words: Sequence[str], offsets: Sequence[int], place: int) -> tuple[bool, bool]:
    """Whether a mark clings to the word before it, and to the one after it."""
    if not offsets:
        return False, False
    left = place > 0 and offsets[2 * place - 1] == offsets[2 * place]
    right = place + 1 < len(words) and offsets[2 * place + 1] == offsets[2 * place + 2]
    if left and right:
        left = words[place - 1] not in _BEFORE_OPENING or not words[place + 1][0].isalnum()
        right = not left
    return left, right
