"""Word classes that stand in for rare and unknown words.

A space keeps each of them apart from every word that a tokenizer makes.
"""

from collections.abc import Callable

_PUNCTUATION = {"-": "dash", ".": "period", ",": "comma"}
_ENGLISH_ENDINGS = (
    "ed", "ing", "ion", "er", "est", "ly", "ity", "y", "al", "ive", "ic", "ous", "ble"
)


def signature(str word, bint is_first):
    """Case, digits, punctuation and the last two letters, as in the Stanford parser's model 4."""
    cdef Py_ssize_t size = len(word)
    ending = word[size - 2:].lower() if size > 3 and word[size - 1].isalpha() else ""
    return _spelled(word, is_first, ending)


def english_signature(str word, bint is_first):
    """The same with the suffixes of English, much as in the Berkeley parser."""
    cdef str lower = word.lower()
    if len(word) > 2 and lower.endswith("s") and not lower.endswith(("ss", "is", "us")):
        return _spelled(word, is_first, "s")
    for ending in _ENGLISH_ENDINGS if len(word) > 4 else ():
        if lower.endswith(ending):
            return _spelled(word, is_first, ending)
    return _spelled(word, is_first, "")


cdef str _spelled(str word, bint is_first, str ending):
    cdef Py_ssize_t letters = 0, digits = 0
    cdef Py_UCS4 character
    for character in word:
        letters += character.isalpha()
        digits += character.isdigit()
    if not letters:
        case = "no-letters"
    elif word[0].isupper():
        case = "upper" if word.isupper() else "first" if is_first else "title"
    else:
        case = "mixed" if word.isupper() else "lower"
    features = ["<unknown", case]
    if letters < len(word):
        features += ["digit"] * (digits > 0)
        features += [name for mark, name in _PUNCTUATION.items() if mark in word]
    if ending:
        features.append(f"-{ending}")
    return " ".join(features) + ">"


Signature = Callable[[str, bool], str]

SIGNATURES = {"generic": signature, "english": english_signature}
