"""Removing from a forest the derivations that lack a required constituent."""

cimport cython

from ..chart.forest cimport NONE, Edge

from itertools import accumulate

ANY, UNNAMED = ANY_NAME, NO_PHRASE

cdef enum Fit:
    APART  # inside the span, around it or beside it
    CROSSING
    EXACT
    MATCH  # exact, and the phrase that is asked for


@cython.final
cdef class Constraints:
    def __init__(self, spans, counts):
        """A span is its start, end, name, and the dense chart's labels to favour and to damp.

        `counts` says of each word whether it is more than punctuation.
        """
        cdef Required span
        for start, end, name, favoured, damped in spans:
            if not 0 <= start < end <= len(counts):
                raise ValueError("a constraint is not in the sentence")
            span.start, span.end, span.name = start, end, name
            flags = counts if any(counts[start:end]) else [1] * len(counts)
            span.counted = list(accumulate(flags, initial=0))
            self.required.push_back(span)
            self.favoured.push_back(favoured)
            self.damped.push_back(damped)

    cdef bint crosses(self, int start, int end) noexcept nogil:
        cdef const Required* span
        cdef size_t index
        for index in range(self.required.size()):
            span = &self.required[index]
            if _fit(span, counted_in(span, start, end), _shared(span, start, end)) == CROSSING:
                return True
        return False

    cdef int impose(self, ForestBuilder parser, const int32_t* names) except -1 nogil:
        """Returns whether a derivation is left. `names` has one for each of the parser's labels."""
        cdef Required* span
        cdef size_t index
        for index in range(self.required.size()):
            span = &self.required[index]
            if not (
                (_is_all(span) and self._impose(parser, names, span, True))
                or self._impose(parser, names, span, False)
            ):
                return False
        return True

    cdef int _impose(
        self, ForestBuilder parser, const int32_t* names, Required* span, bint on_top
    ) except -1 nogil:
        """With `on_top`, no phrase may lie above the match. On failure the forest stays."""
        cdef vector[char] fits, leads, kept, alive  # `leads`: to a match, down the chain
        cdef vector[int32_t] positions
        cdef size_t index, n_items = parser.forest.items.size()
        cdef int below, name
        cdef bint is_kept
        cdef Edge edge
        for index in range(n_items):
            parser.spans.boundaries(parser.forest.items[index].span, positions)
            fits.push_back(_fit_of_item(span, positions, names[parser.forest.items[index].label]))
            leads.push_back(fits.back() == MATCH)
        for edge in parser.forest.edges:
            below, name = _next_in_chain(edge, fits), names[parser.forest.items[edge.head].label]
            if fits[edge.head] == EXACT and below != NONE and (name == NO_PHRASE or not on_top):
                leads[edge.head] |= leads[below]
        alive.resize(n_items)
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
            if is_kept and _is_alive(edge.left, alive) and _is_alive(edge.right, alive):
                alive[edge.head] = True
        cdef int goal = parser.forest.goal
        if not alive[goal] or (fits[goal] == EXACT and not leads[goal]):
            return False
        parser.forest.keep(kept)
        return True


cdef inline bint _is_all(const Required* span) noexcept nogil:
    return counted_in(span, span.start, span.end) == span.counted.back()


cdef inline int _shared(const Required* span, int start, int end) noexcept nogil:
    return counted_in(span, max(start, span.start), min(end, span.end))


cdef inline Fit _fit(const Required* span, int size, int shared) noexcept nogil:
    if shared == counted_in(span, span.start, span.end):
        return EXACT if size == shared else APART
    return CROSSING if 0 < shared < size else APART


cdef Fit _fit_of_item(const Required* span, vector[int32_t]& positions, int name) noexcept nogil:
    cdef int part, size = 0, shared = 0
    for part in range(0, <int>positions.size(), 2):
        size += counted_in(span, positions[part], positions[part + 1])
        shared += _shared(span, positions[part], positions[part + 1])
    cdef Fit fit = _fit(span, size, shared)
    cdef bint is_within = span.start <= positions.front() and positions.back() <= span.end
    if fit == EXACT and name != NO_PHRASE and span.name in (ANY_NAME, name):
        return MATCH if is_within or _is_all(span) else EXACT
    return fit


cdef inline int _next_in_chain(Edge edge, vector[char]& fits) noexcept nogil:
    if edge.left != NONE and fits[edge.left] >= EXACT:
        return edge.left
    return edge.right if edge.right != NONE and fits[edge.right] >= EXACT else NONE


cdef inline bint _is_alive(int item, vector[char]& alive) noexcept nogil:
    return item == NONE or alive[item] != 0
