"""From words, and the tags that they may come with, to the engine's readings."""

cimport cython
from libc.math cimport sqrt
from libcpp.vector cimport vector

from ..._util.hashing cimport hash_text
from ...grammars.boundaries.logistic cimport Clue
from ...grammars.functions.labelling cimport spelling_of
from ...grammars.lexicon.smoothing cimport Emission, Smoother
from .sentence cimport Reading, Sentence, Word

import unicodedata

from ...grammars.boundaries.model import tag_code
from ...treebanks.schemes.labels import SCHEMES
from ...treebanks.schemes.punctuation import is_mark
from .spellings import tag_spellings, word_spellings
from .trust import DOUBTS

cdef Py_ssize_t CACHED_WORDS = 50_000, CACHED_TAGS = 4096
# A tag with less than this share of a word is not worth a reading; with a tagger, the second.
cdef double NEGLIGIBLE = 1e-6, NEGLIGIBLE_IF_TAGGED = 1e-4
# The count of a word with a tag that it is said to have and that the lexicon denies it.
cdef double UNSEEN_COUNT = 0.01
# A tagger's choice has at least this share of one occurrence of the word.
cdef double LEAST_SHARE = 0.1
# The count of a word that is halfway between unknown and frequent.
cdef double HALF_KNOWN = 5

# An unknown word can have every open tag.
cdef int USUAL_READINGS = 16

# How one of the grammar's tags agrees with a given one.
cdef enum:
    OTHER_LABEL, OTHER_FEATURES, SAME


@cython.final
cdef class _Word:
    cdef Word word


@cython.final
cdef class _Tag:
    cdef str label  # the grammar's spelling, if it has one
    cdef vector[char] agreement  # by the grammar's tags


@cython.final
cdef class WordReader:
    cdef Smoother lexicon
    cdef object scheme
    cdef list symbols
    cdef vector[int] codes  # by tag
    cdef dict words, tags  # caches
    cdef vector[Reading] packed  # working memory, which the GIL guards

    def __init__(self, grammar):
        self.lexicon, self.scheme = grammar.lexicon.smoother, SCHEMES[grammar.settings.scheme]
        self.symbols = list(grammar.rules.symbols[: grammar.rules.n_tags])
        self.codes = list(map(tag_code, self.symbols))
        self.words, self.tags = {}, {}

    def label_of(self, tag):
        """The grammar's spelling of a tag, if it has one."""
        return self.look_up(tag).label if tag else None

    def read(self, words, tags, str trust):
        cdef Sentence sentence = Sentence()
        cdef _Word found
        cdef bint is_first
        if tags is not None and len(tags) != len(words):
            raise ValueError(f"{len(words)} words have {len(tags)} tags")
        if len(self.words) > CACHED_WORDS:
            self.words.clear()
        _reserve(sentence, len(words))
        for word in words:
            tag, is_first = None if tags is None else tags[sentence.length], sentence.length == 0
            key = (word, tag, is_first, trust) if tag or is_first else word
            found = self.words.get(key)
            if found is None:
                found = self.words[key] = self.analyse(str(word), tag, is_first, trust)
            sentence.add_word(found.word)
        return sentence

    cdef _Word analyse(self, str word, tag, bint is_first, str trust):
        cdef _Word found = _Word()
        cdef Emission emission
        cdef double least = NEGLIGIBLE
        found.word.spelling, found.word.is_mark = spelling_of(word), is_mark(word, tag or "")
        if not (word.isalnum() and word.isascii()):
            word = self.known_spelling(word)
        name = self.lexicon.read(word, is_first, emission)
        cdef _Tag given = self.look_up(tag) if tag else None
        if given is not None and given.label is not None:
            if_unknown, if_frequent = DOUBTS[trust]
            if if_unknown == if_frequent:
                self.impose(emission, given, if_unknown)
            else:
                self.weigh(emission, given, if_unknown, if_frequent)
                least = NEGLIGIBLE_IF_TAGGED
        likeliest = self.pack(emission, least, &found.word)
        found.word.clue = Clue(hash_text(name) >> 32, self.codes[likeliest])
        return found

    cdef str known_spelling(self, str word):
        for spelling in word_spellings(word):
            if spelling in self.lexicon:
                return spelling
        return unicodedata.normalize("NFC", word)

    cdef _Tag look_up(self, tag):
        """A tag names all splits of its label; or just one, if it has the features of that."""
        cdef _Tag found = self.tags.get(tag)
        if found is not None:
            return found
        if len(self.tags) > CACHED_TAGS:
            self.tags.clear()
        found, known = _Tag(), {symbol.label for symbol in self.symbols}
        found.label = next(filter(known.__contains__, tag_spellings(str(tag))), None)
        splits = [s.marks.split if s.label == found.label else None for s in self.symbols]
        wanted = self.scheme.tag_split(tag)
        is_narrow = wanted and wanted in splits
        found.agreement = [
            OTHER_LABEL if split is None else OTHER_FEATURES if is_narrow and split != wanted
            else SAME
            for split in splits
        ]
        self.tags[tag] = found
        return found

    cdef void impose(self, Emission& emission, _Tag given, double doubt) noexcept:
        cdef size_t tag
        if self.mass(emission, given) == 0:
            self.grant(emission, given, UNSEEN_COUNT)
        for tag in range(given.agreement.size()):
            _scale(emission, tag, 1 if given.agreement[tag] == SAME else doubt)

    cdef void weigh(
        self, Emission& emission, _Tag given, double if_unknown, double if_frequent
    ) noexcept:
        cdef double count = emission.count, mass = self.mass(emission, given)
        cdef double least = LEAST_SHARE * self.mass(emission, None) / (1 + count)
        cdef double doubt = if_unknown + (if_frequent - if_unknown) * count / (count + HALF_KNOWN)
        cdef size_t tag
        if mass == 0:
            self.grant(emission, given, least)
        # A tagger that is wrong about a tag's features is more often right about its label.
        cdef double[3] factors = [doubt, sqrt(doubt), max(least / mass, 1) if mass else 1]
        for tag in range(given.agreement.size()):
            _scale(emission, tag, factors[<int>given.agreement[tag]])

    cdef double mass(self, Emission& emission, _Tag given) noexcept:
        """The word's smoothed count with the given tag, or with any."""
        cdef double total = 0
        cdef size_t tag
        for tag in range(emission.probability.size()):
            if given is None or given.agreement[tag] == SAME:
                total += emission.probability[tag] * self.lexicon.totals[tag]
        return total

    cdef void grant(self, Emission& emission, _Tag given, double count) noexcept:
        cdef double total = 0
        cdef size_t tag
        for tag in range(given.agreement.size()):
            total += self.lexicon.totals[tag] * (given.agreement[tag] == SAME)
        for tag in range(given.agreement.size()):
            if given.agreement[tag] == SAME:
                emission.probability[tag] = count / total

    cdef int pack(self, Emission& emission, double least, Word* word) except -1:
        """Keep the readings that matter, and return the likeliest tag."""
        cdef const double* totals = &self.lexicon.totals[0]
        cdef const double* probability = emission.probability.data()
        cdef int tag, best = 0, n_tags = emission.probability.size()
        cdef bint is_seen
        for tag in range(n_tags):
            if probability[tag] * totals[tag] > probability[best] * totals[best]:
                best = tag
        least *= probability[best] * totals[best]
        self.packed.clear()
        for tag in range(n_tags):
            # EM may all but forget an entry of the word that larger fragments still need.
            is_seen = emission.entry[tag] >= 0 and emission.share[tag] == 1 and probability[tag] > 0
            if tag == best:
                word.likeliest = self.packed.size()
            if is_seen or probability[tag] * totals[tag] > least:
                self.packed.push_back(
                    Reading(probability[tag], emission.share[tag], tag, emission.entry[tag])
                )
        word.readings = self.packed
        return best


cdef _reserve(Sentence sentence, size_t length):
    sentence.readings.reserve(USUAL_READINGS * length)
    sentence.position.reserve(USUAL_READINGS * length)
    sentence.first_reading.reserve(length + 1)
    sentence.spellings.reserve(length)
    sentence.clues.reserve(length)
    sentence.likeliest_reading.reserve(length)
    sentence.is_mark.reserve(length)


cdef inline void _scale(Emission& emission, size_t tag, double factor) noexcept:
    emission.probability[tag] *= factor
    emission.share[tag] *= factor
