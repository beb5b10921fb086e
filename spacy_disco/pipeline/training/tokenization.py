"""Teaching spaCy's tokenizer the words that a treebank cuts differently."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from spacy.attrs import ORTH
from spacy.language import Language
from spacy.tokenizer import Tokenizer


def adapt_tokenizer(nlp: Language, sentences: Iterable[Sequence[str]]) -> None:
    """Add a special case wherever most of the treebank disagrees with the tokenizer."""
    tokenizer = nlp.tokenizer
    if not isinstance(tokenizer, Tokenizer):
        return  # The statistical ones, as for Chinese, have no special cases.
    with nlp.memory_zone():  # The treebank's words stay out of the saved vocabulary.
        cases = list(_disagreements(tokenizer, sentences))
    for pieces in cases:
        tokenizer.add_special_case("".join(pieces), [{ORTH: piece} for piece in pieces])


def _disagreements(
    tokenizer: Tokenizer, sentences: Iterable[Sequence[str]]
) -> Iterator[tuple[str, ...]]:
    words: Counter[str] = Counter()
    pairs: Counter[tuple[str, str]] = Counter()
    for sentence in sentences:
        words.update(sentence)
        pairs.update(pairwise(sentence))

    # Words that the tokenizer cuts: '69, km/h, v.v.d.
    for word, count in words.items():
        may_be_cut = _is_plain(word) and (not word.isalpha() or word in tokenizer.rules)
        pieces = [token.text for token in tokenizer(word)] if may_be_cut else []
        if len(pieces) > 1 and count > min(pairs[pair] for pair in pairwise(pieces)):
            yield (word,)
    # Ends of sentences that it takes for abbreviations: to spaCy, Dutch `hand.` is one.
    for (word, mark), count in pairs.items():
        if mark != "." or not _is_plain(word) or count <= words[word + mark]:
            continue
        may_be_kept = not (word.isalpha() and word[-2:].islower()) or word + mark in tokenizer.rules
        if may_be_kept and tokenizer(word + mark)[-1].text != mark:
            yield word, mark


def _is_plain(word: str) -> bool:
    """A special case has no spaces, and a word that ends in a comma is a slip in the treebank."""
    return word.split() == [word] and not word.endswith(",")
