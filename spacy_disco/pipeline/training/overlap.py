"""Finding known sentences in a text, whatever its spacing, its tokens and its sentence ends."""

import unicodedata
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate

_LONG = 20
"""In letters. A shorter sentence, such as "Ja.", may be part of another by chance."""


def letters(words: Iterable[str]) -> str:
    """The letters and digits in lower case, since quotation marks and dashes get respelled."""
    text = unicodedata.normalize("NFKC", "".join(words)).casefold()
    # Many scripts write their vowels as marks.
    return "".join(sign for sign in text if unicodedata.category(sign)[0] in "LMN")


def overlapping(text: Sequence[str], known: Iterable[str]) -> set[int]:
    """The places of the text's sentences that have a known one, or a piece of it.

    All are given as their `letters`. The text is searched as one string, since it may be cut into
    sentences at other places than the treebank is.

    Examples:
        >>> overlapping(["naja", "gut", "guterwein"], ["najagut"])
        {0, 1}
    """
    by_opening: dict[str, list[str]] = defaultdict(list)
    short = set()
    for sentence in known:
        if len(sentence) >= _LONG:
            by_opening[sentence[:_LONG]].append(sentence)
        else:
            short.add(sentence)
    whole, starts = "".join(text), [0, *accumulate(map(len, text))]
    found: set[int] = set()
    for start in range(len(whole)):
        for sentence in by_opening.get(whole[start : start + _LONG], ()):
            if whole.startswith(sentence, start):
                first = bisect_right(starts, start) - 1
                found.update(range(first, bisect_left(starts, start + len(sentence))))
    for first, start in enumerate(starts):
        for after in range(first + 1, bisect_left(starts, start + _LONG)):
            if whole[start : starts[after]] in short:
                found.update(range(first, after))
    return found
