"""Word classes that stand in for rare and unknown words.

A space keeps each of them apart from every word that a tokenizer makes.
"""

from collections.abc import Callable

_PUNCTUATION = {"-": "dash", ".": "period", ",": "comma"}
_ENGLISH_ENDINGS = (
    "ed",
    "ing",
    "ion",
    "er",
    "est",
    "ly",
    "ity",
    "y",
    "al",
    "ive",
    "ic",
    "ous",
    "ble",
)


def signature(word: str, is_first: bool) -> str:
    """Case, digits, punctuation and the last two letters, as in the Stanford parser's model 4."""
    ending = word[-2:].lower() if len(word) > 3 and word[-1].isalpha() else ""
    return _spelled(word, is_first, ending)


def english_signature(word: str, is_first: bool) -> str:
    """The same with the suffixes of English, much as in the Berkeley parser."""
    lower = word.lower()
    if len(word) > 2 and lower.endswith("s") and lower[-2] not in "siu":
        return _spelled(word, is_first, "s")
    endings = (ending for ending in _ENGLISH_ENDINGS if len(word) > 4 and lower.endswith(ending))
    return _spelled(word, is_first, next(endings, ""))


def _spelled(word: str, is_first: bool, ending: str) -> str:
    if not any(map(str.isalpha, word)):
        case = "no-letters"
    elif word[0].isupper():
        case = "upper" if word.isupper() else "first" if is_first else "title"
    else:
        case = "mixed" if word.isupper() else "lower"
    features = ["<unknown", case]
    if not word.isalpha():
        features += ["digit"] * any(map(str.isdigit, word))
        features += [name for mark, name in _PUNCTUATION.items() if mark in word]
    if ending:
        features.append(f"-{ending}")
    return " ".join(features) + ">"


Signature = Callable[[str, bool], str]

SIGNATURES: dict[str, Signature] = {"generic": signature, "english": english_signature}
