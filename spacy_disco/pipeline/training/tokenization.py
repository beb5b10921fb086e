"""Teaching spaCy's tokenizer the words that a treebank cuts differently."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, compress, islice, pairwise

from spacy.attrs import ORTH
from spacy.language import Language
from spacy.tokenizer import Tokenizer

_SAMPLE_SIZE = 100

logger = logging.getLogger(__name__)


def warn_of_characters(nlp: Language, sentences: Iterable[Sequence[str]]) -> None:
    """If the tokenizer cuts the treebank's words into characters, as spaCy's Chinese one does."""
    if isinstance(nlp.tokenizer, Tokenizer):
        return
    words = chain.from_iterable(islice(sentences, _SAMPLE_SIZE))
    longer = sorted({word for word in words if len(word) > 1 and word.isalpha()})
    with nlp.memory_zone():
        cut = [word for word in longer if len(nlp.tokenizer(word)) == len(word)]
    if longer and len(cut) == len(longer):
        logger.warning(
            "warning: The tokenizer for %r cuts text into single characters, so on raw text the "
            "parser will never meet the treebank's words, such as %s. Train --behind a pipeline "
            "that finds words, such as %s_core_web_sm, or parse text that has spaces between its "
            "words with --input tokens.",
            nlp.lang,
            cut[0],
            nlp.lang,
        )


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
    # All sentences in one list, with an empty word after each.
    text = [word for sentence in sentences for word in (*sentence, "")]
    words = Counter(text)

    # Words that the tokenizer cuts: '69, km/h, v.v.d.
    rules = tokenizer.rules
    may_be_cut = (w for w in words if (not w.isalpha() or w in rules) and _is_plain(w))
    cuts = {word: list(pairwise(token.text for token in tokenizer(word))) for word in may_be_cut}
    wanted = set(chain.from_iterable(cuts.values()))
    pairs = Counter(filter(wanted.__contains__, pairwise(text)))
    for word, cut in cuts.items():
        if cut and words[word] > min(pairs[pair] for pair in cut):
            yield (word,)
    # Ends of sentences that it takes for abbreviations: to spaCy, Dutch `hand.` is one.
    for word, count in Counter(compress(text, map(".".__eq__, text[1:]))).items():
        if not _is_plain(word) or count <= words[word + "."]:
            continue
        may_be_kept = not (word.isalpha() and word[-2:].islower()) or word + "." in rules
        if may_be_kept and tokenizer(word + ".")[-1].text != ".":
            yield word, "."


def _is_plain(word: str) -> bool:
    """A special case has no spaces, and a word that ends in a comma is a slip in the treebank."""
    return word.split() == [word] and not word.endswith(",")
