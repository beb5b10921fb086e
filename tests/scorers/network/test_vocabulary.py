"""The compiled look-up against dictionaries of strings."""

from spacy_disco.parsing.input.spellings import word_spellings
from spacy_disco.scorers.network.vocabulary import Vocabulary, affixes_of

KNOWN = ["de", "café", "''", "z'n", "i̇stanbul", "-lrb-", "straße"]
WORDS = [
    *("De", "DE", "a", "", "cafe\u0301", "Café", "”", "z’n", "İstanbul", "(", "Straße", "ΟΔΟΣ"),
    *("1234567,50", "x²", "AAAAAAaaaaaa-----", "😀", "漢字", "w" * 99, "w" * 100, "\0\0", "\ud800"),
]


def test_the_affixes_are_those_of_stored_models():
    assert affixes_of("Haus") == [
        *("shape Xxxx", "<h", "<ha", "<hau"),
        *("s>", "us>", "aus>", "haus>", "<haus>", "<haus>"),
    ]


def test_rows_are_those_of_the_word_and_its_affixes():
    every = sorted({affix for word in WORDS + KNOWN for affix in affixes_of(word)})
    for affixes in (every, every[::2], []):
        own = {word: row for row, word in enumerate(KNOWN, 1)}
        others = {affix: row for row, affix in enumerate(affixes, 1 + len(KNOWN))}
        found = Vocabulary(KNOWN, affixes).rows(WORDS).tolist()
        for word, rows in zip(WORDS, found, strict=True):
            word = next((each for each in word_spellings(word) if each.lower() in own), word)
            assert rows == [
                own.get(word.lower(), 0),
                *(others.get(a, -1) for a in affixes_of(word)),
            ]
