"""Removing from a forest the derivations that lack a required phrase, or have a forbidden one."""

cimport cython

from ..._util.bits cimport count_bits
from ..chart.forest cimport NONE, Edge, Forest, Item
from ..chart.spans cimport bits_of

from itertools import accumulate

import numpy as np

ANY = ANY_LABEL

cdef enum Fit:
    APART  # inside the phrase, around it or beside it
    CROSSING
    EXACT
    MATCH  # exact, and the phrase that is asked for


@cython.final
cdef class Constraints:
    def __init__(self, int length, counted, phrases, runs, boosts):
        """A phrase is its label's number, its words, and whether it has gaps and is required.

        The words and the `counted` ones are bit sets. `runs` and `boosts` steer the dense chart.
        """
        cdef Phrase phrase
        self.counted = _columns(counted, length)
        self.counted_before = list(accumulate([counted >> n & 1 for n in range(length)], initial=0))
        for label, words, has_gaps, is_required in phrases:
            if words >> length or not words & counted:
                raise ValueError("a constraint is not in the sentence")
            phrase.words = _columns(words & counted, length)
            phrase.size, phrase.is_all = (words & counted).bit_count(), not counted & ~words
            phrase.start, phrase.end = (words & -words).bit_length() - 1, words.bit_length()
            phrase.label, phrase.has_gaps = label, has_gaps
            if is_required:
                self.required.push_back(phrase)
            else:
                self.forbidden.push_back(phrase)
        for start, end in runs:
            self.runs.push_back(Run(self.counted_before[start], self.counted_before[end]))
        for label, start, end, factor in boosts:
            self.boosts.push_back(Boost(label, start, end, factor))

    cdef bint cuts(self, int start, int end) noexcept nogil:
        """Whether a node with this contiguous part would cross a requirement."""
        cdef int first = self.counted_before[start], last = self.counted_before[end]
        cdef Run run
        for run in self.runs:
            if first < run.start < last < run.end or run.start < first < run.end < last:
                return True
        return False

    cdef Verdict judge(self, int label, const uint64_t* words) noexcept nogil:
        cdef Verdict verdict = ALLOWED
        cdef size_t index
        cdef Fit fit
        for index in range(self.forbidden.size()):
            if _is_match(self, &self.forbidden[index], label, words):
                return BANNED
        for index in range(self.required.size()):
            fit = _fit(self, &self.required[index], words)
            if fit == CROSSING:
                return BANNED
            if fit == EXACT:
                verdict = WANTED
        return verdict

    cdef int impose(
        self, ForestBuilder parser, const int32_t* labels, bint is_split
    ) except -1 nogil:
        """Returns whether a derivation is left. `labels` has one for each of the parser's symbols.

        A split grammar has no item for a phrase with gaps, and so passes over those.
        """
        cdef const Phrase* phrase
        cdef size_t index
        if not self.forbidden.empty() and not _forbid(self, parser, labels):
            return False
        for index in range(self.required.size()):
            phrase = &self.required[index]
            if is_split and phrase.has_gaps:
                continue
            if not _require(self, parser, labels, phrase, False):
                return False
        # A phrase over the whole sentence stands on top if it can. That must cost no requirement.
        for index in range(self.required.size()):
            if self.required[index].is_all:
                _require(self, parser, labels, &self.required[index], True)
        return True


def _columns(bits, int length):
    return np.frombuffer(bits.to_bytes(8 * (length // 64 + 1), "little"), "<u8").tolist()


cdef int _forbid(Constraints self, ForestBuilder parser, const int32_t* labels) except -1 nogil:
    cdef vector[char] is_allowed, kept
    cdef const uint64_t* words
    cdef size_t index
    cdef bint is_kept
    cdef Item item
    cdef Edge edge
    for item in parser.forest.items:
        words = bits_of(parser.spans, item.span)
        is_allowed.push_back(True)
        for index in range(self.forbidden.size()):
            if _is_match(self, &self.forbidden[index], labels[item.label], words):
                is_allowed[is_allowed.size() - 1] = False
    for edge in parser.forest.edges:
        is_kept = is_allowed[edge.head] != 0 or edge.left == NONE  # A tag is never forbidden.
        kept.push_back(is_kept)
    return _keep(parser.forest, kept)


cdef int _require(
    Constraints self, ForestBuilder parser, const int32_t* labels, const Phrase* phrase, bint on_top
) except -1 nogil:
    """With `on_top`, no phrase may lie above the match. On failure the forest stays."""
    cdef vector[char] fits, leads, kept  # `leads`: to a match, down the chain
    cdef vector[int32_t] positions
    cdef int below, label, goal = parser.forest.goal
    cdef Item item
    cdef Edge edge
    cdef Fit fit
    cdef bint is_kept, is_within
    for item in parser.forest.items:
        fit = _fit(self, phrase, bits_of(parser.spans, item.span))
        if fit == EXACT and _is_named(phrase, labels[item.label]):
            parser.spans.boundaries(item.span, positions)
            is_within = phrase.start <= positions.front() and positions.back() <= phrase.end
            if phrase.is_all or is_within:
                fit = MATCH
        fits.push_back(fit)
        leads.push_back(fit == MATCH)
    for edge in parser.forest.edges:
        below, label = _next_in_chain(edge, fits), labels[parser.forest.items[edge.head].label]
        if fits[edge.head] == EXACT and below != NONE and (label == NONE or not on_top):
            leads[edge.head] |= leads[below]
    if fits[goal] == EXACT and not leads[goal]:
        return False
    for edge in parser.forest.edges:
        below = _next_in_chain(edge, fits)
        if fits[edge.head] == APART:
            is_kept = below == NONE or leads[below] != 0
        elif fits[edge.head] == EXACT and leads[edge.head]:
            # It is taken to stand above the match, even if it could stand below one too.
            is_kept = below != NONE and leads[below] != 0
        else:
            is_kept = fits[edge.head] != CROSSING
        kept.push_back(is_kept)
    return _keep(parser.forest, kept)


cdef int _keep(Forest forest, vector[char]& kept) except -1 nogil:
    """Keep just these edges if they make a derivation, and return whether they do."""
    cdef vector[char] alive = vector[char](forest.items.size())
    cdef size_t index
    cdef Edge edge
    for index in range(kept.size()):
        edge = forest.edges[index]
        if kept[index] and _is_alive(edge.left, alive) and _is_alive(edge.right, alive):
            alive[edge.head] = True
    if not alive[forest.goal]:
        return False
    forest.keep(kept)
    return True


cdef Fit _fit(Constraints self, const Phrase* phrase, const uint64_t* words) noexcept nogil:
    cdef int size = 0, shared = 0
    cdef size_t column
    for column in range(self.counted.size()):
        size += count_bits(words[column] & self.counted[column])
        shared += count_bits(words[column] & phrase.words[column])
    if shared == phrase.size:
        return EXACT if size == shared else APART
    return CROSSING if 0 < shared < size else APART


cdef inline bint _is_named(const Phrase* phrase, int label) noexcept nogil:
    return label != NONE and (phrase.label == ANY_LABEL or phrase.label == label)


cdef inline bint _is_match(
    Constraints self, const Phrase* phrase, int label, const uint64_t* words
) noexcept nogil:
    return _is_named(phrase, label) and _fit(self, phrase, words) == EXACT


cdef inline int _next_in_chain(Edge edge, vector[char]& fits) noexcept nogil:
    if edge.left != NONE and fits[edge.left] >= EXACT:
        return edge.left
    return edge.right if edge.right != NONE and fits[edge.right] >= EXACT else NONE


cdef inline bint _is_alive(int item, vector[char]& alive) noexcept nogil:
    return item == NONE or alive[item] != 0
