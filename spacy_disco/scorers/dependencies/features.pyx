"""What the classifiers see. Stored weights depend on it, so a change needs a new format."""

from libc.stdint cimport uint64_t

from ..._util.bits cimport count_bits
from ..._util.hashing cimport mix
from .candidates cimport NOWHERE, Word, all_of, is_taken

cdef enum:
    MAX_DESCRIBED = 12  # dependents of a word


# Where a candidate lies in the sentence.
cdef struct Extent:
    int first, last, size
    int n_gaps
    int gap_start, gap_end  # the first and the last word that it passes over


cdef int describe_phrases(Arcs arcs, const vector[Candidate]& found, Examples out) except -1 nogil:
    """An example for each candidate."""
    cdef const Candidate* candidate
    cdef uint64_t kind
    cdef Extent extent
    cdef size_t index
    for index in range(found.size()):
        candidate = &found[index]
        extent = _extent(arcs, candidate)
        kind = min(count_bits(candidate.taken), 2)
        kind += 4 * (candidate.taken == all_of(arcs.dependents[candidate.head].size()))
        kind += 8 * (candidate.borrowed != NOWHERE) + 16 * (candidate.lost != NOWHERE)
        _describe_head(arcs, candidate.head, kind, out)
        _describe_extent(arcs, candidate.head, &extent, kind, out)
        if candidate.borrowed != NOWHERE:
            _describe_slip(arcs, candidate.head, candidate.borrowed, &extent, kind, out)
        elif candidate.lost != NOWHERE:
            _describe_slip(arcs, candidate.head, candidate.lost, &extent, kind, out)
        else:
            _describe_dependents(arcs, candidate, &extent, kind, out)
        out.end_example()
    return 0


cdef int describe_words(Arcs arcs, Examples out) except -1 nogil:
    """Two for each word: its own function, and that of the largest phrase that it heads."""
    cdef const Word* word
    cdef const Word* head
    cdef const Word* top
    cdef uint64_t role, side, shape
    cdef int position, dependent
    for position in range(arcs.length):
        word = &arcs.words[position]
        head = &arcs.words[word.head]
        top = &arcs.words[head.head]
        side = word.head < position
        for role in range(2):
            shape = mix(role, min(word.size, 2))
            _add(out, 1, shape, word.relation)
            _add(out, 2, shape, word.tag)
            _add(out, 3, shape, word.relation, word.tag)
            if not word.is_mark:
                _add(out, 4, role, word.text)
                _add(out, 5, role, word.text, word.relation)
                _add(out, 6, role, word.relation, head.coarse_tag, side)
                _add(out, 7, role, word.relation, head.relation, word.coarse_tag)
                _add(out, 8, role, word.relation, head.relation, top.relation)
                _add(out, 9, role, word.relation, head.text)
                _add(out, 10, role, word.text, head.text)
                _add(out, 11, role, word.relation, arcs.words[word.first].text)
                _add(out, 12, role, word.coarse_tag, word.relation, arcs.words[word.last].text)
                _add(out, 13, role, word.tag, arcs.words[position - 1].tag)
                _add(out, 14, role, word.tag, arcs.words[position + 1].tag)
                for dependent in arcs.dependents[position]:
                    _add(out, 15, role, word.relation, arcs.words[dependent].relation)
            out.end_example()
    return 0


cdef inline int _add(
    Examples out, uint64_t name, uint64_t a, uint64_t b=0, uint64_t c=0, uint64_t d=0
) except -1 nogil:
    out.codes.push_back(mix(mix(mix(mix(name, a), b), c), d) >> 32)
    return 0


cdef Extent _extent(Arcs arcs, const Candidate* candidate) noexcept nogil:
    cdef Extent extent = Extent(NOWHERE, NOWHERE, 0, 0, NOWHERE, NOWHERE)
    cdef int start = arcs.words[candidate.head].first, end = arcs.words[candidate.head].last
    cdef int position
    if candidate.borrowed != NOWHERE:
        start = min(start, arcs.words[candidate.borrowed].first)
        end = max(end, arcs.words[candidate.borrowed].last)
    for position in range(start, end + 1):
        if not candidate.words.test(position):
            continue
        if extent.size == 0:
            extent.first = position
        elif arcs.words[position].previous != extent.last:
            if extent.n_gaps == 0:
                extent.gap_start = arcs.words[extent.last].next
            extent.gap_end = arcs.words[position].previous
            extent.n_gaps += 1
        extent.last = position
        extent.size += 1
    return extent


cdef int _describe_head(Arcs arcs, int position, uint64_t kind, Examples out) except -1 nogil:
    cdef const Word* word = &arcs.words[position]
    cdef const Word* head = &arcs.words[word.head]
    cdef uint64_t pos = word.coarse_tag
    cdef int sibling
    _add(out, 1, kind)
    _add(out, 2, kind, word.tag)
    _add(out, 3, kind, pos)
    _add(out, 4, kind, word.relation)
    _add(out, 5, kind, word.tag, word.relation)
    _add(out, 6, kind, word.text)
    _add(out, 7, mix(kind, word.head < position), pos, word.relation, head.tag)
    _add(out, 8, kind, pos, word.relation, head.relation)
    _add(out, 9, word.tag)
    if kind >= 8:
        return 0
    _add(out, 10, kind, word.relation, head.text)
    _add(out, 11, kind, word.relation, word.text)
    if word.head != NOWHERE and kind >= 4:
        _add(out, 12, kind, word.relation, min(head.size - word.size, 4), head.first == word.head)
        for sibling in arcs.dependents[word.head]:
            if sibling != position:
                _add(out, 13, mix(kind, pos), word.relation, arcs.words[sibling].relation)
    return 0


cdef int _describe_extent(
    Arcs arcs, int position, const Extent* extent, uint64_t kind, Examples out
) except -1 nogil:
    cdef const Word* word = &arcs.words[position]
    cdef const Word* first = &arcs.words[extent.first]
    cdef const Word* last = &arcs.words[extent.last]
    cdef const Word* before = first - 1
    cdef const Word* after = last + 1
    cdef uint64_t pos = word.coarse_tag, n_gaps = min(extent.n_gaps, 3)
    _add(out, 20, kind, pos, word.relation, min(extent.size, 4))
    _add(out, 21, kind, n_gaps)
    _add(out, 22, kind, n_gaps, word.tag)
    _add(out, 23, kind, pos, first.text)
    _add(out, 24, kind, pos, first.tag)
    _add(out, 25, kind, pos, last.tag)
    _add(out, 26, kind, pos, before.tag)
    _add(out, 27, kind, pos, after.tag)
    _add(out, 28, kind, word.relation, _mark(before), _mark(after))
    if before.is_mark or after.is_mark:  # A quotation mark may stand behind a comma.
        _add(out, 19, kind, pos, _marks(before, -1), _marks(after, 1))
    _add(out, 29, min(extent.size, 4), first.tag, last.tag, word.coarse_tag)
    _add(out, 30, kind, pos, first.previous == NOWHERE, last.next == NOWHERE)
    _add(out, 31, kind, before.text)
    _add(out, 32, kind, after.text)
    _add(out, 33, before.tag, first.tag, extent.size == 1)
    _add(out, 34, last.tag, after.tag, extent.size == 1)
    _add(out, 39, min(extent.size, 4), mix(first.shape, last.shape), before.shape, after.shape)
    if n_gaps:
        _add(out, 35, kind, pos, arcs.words[extent.gap_start].tag)
        _add(out, 36, kind, pos, arcs.words[extent.gap_end].tag)
        _add(out, 37, kind, pos, first.tag, arcs.words[extent.gap_start].relation)
        _add(out, 38, kind, pos, extent.gap_start <= word.head <= extent.gap_end)
    return 0


cdef inline uint64_t _mark(const Word* word) noexcept nogil:
    return word.text if word.is_mark else word.text != 0


cdef inline uint64_t _marks(const Word* word, int step) noexcept nogil:
    return mix(word.text, _mark(word + step)) if word.is_mark else _mark(word)


cdef int _describe_dependents(
    Arcs arcs, const Candidate* candidate, const Extent* extent, uint64_t kind, Examples out
) except -1 nogil:
    cdef const vector[int]* dependents = &arcs.dependents[candidate.head]
    cdef const Word* word = &arcs.words[candidate.head]
    cdef const Word* other
    cdef const Word* before
    cdef const Word* after
    cdef uint64_t key, inside = 0, outside = 0, sided = 0, pos = word.coarse_tag
    cdef size_t place, second, size = min(dependents.size(), <size_t>MAX_DESCRIBED)
    cdef int position, partner, head = candidate.head
    cdef bint taken, is_farther
    for place in range(size):
        position, taken = dependents[0][place], is_taken(candidate.taken, place)
        other = &arcs.words[position]
        key = mix(other.relation, taken + 2 * (position < candidate.head))
        _add(out, 40, key, pos)
        _add(out, 41, key, word.tag)
        _add(out, 42, key, pos, other.tag)
        _add(out, 43, key, pos, word.relation)
        _add(out, 44, key, pos, kind)
        _add(out, 45, key, pos, arcs.words[other.first].tag)
        _add(out, 46, key, other.text, kind >> 2)
        _add(out, 54, key, pos, kind, min(other.size, 3))
        if position > candidate.head:
            _describe_grandchildren(arcs, position, mix(key, mix(pos, kind >> 2)), out)
        if taken:
            inside |= 1ULL << (other.relation >> 58)
            continue
        outside |= 1ULL << (other.relation >> 58)
        sided |= 1ULL << (key >> 58)
        _add(out, 47, key, pos, extent.first < position < extent.last)
        before, after = &arcs.words[other.first - 1], &arcs.words[other.last + 1]
        _add(out, 48, key, pos, _mark(before), _mark(after))
        for second in range(size):
            if is_taken(candidate.taken, second):
                partner = dependents[0][second]
                is_farther = _distance(partner, head) > _distance(position, head)
                _add(out, 49, key, arcs.words[partner].relation, partner < head, is_farther)
    _add(out, 50, pos, inside, outside == 0)
    _add(out, 51, pos, outside)
    _add(out, 52, word.tag, outside, inside != 0)
    _add(out, 53, pos, inside, outside)
    _add(out, 56, pos, sided, kind)
    return 0


cdef int _describe_grandchildren(
    Arcs arcs, int position, uint64_t key, Examples out
) except -1 nogil:
    """A conjunct with a subject of its own is a clause, and one without is a verb phrase."""
    cdef size_t place
    for place in range(min(arcs.dependents[position].size(), <size_t>3)):
        _add(out, 55, key, arcs.words[arcs.dependents[position][place]].relation)
    return 0


cdef inline int _distance(int first, int second) noexcept nogil:
    return max(first - second, second - first)


cdef int _describe_slip(
    Arcs arcs, int position, int slipped, const Extent* extent, uint64_t kind, Examples out
) except -1 nogil:
    cdef const Word* word = &arcs.words[position]
    cdef const Word* other = &arcs.words[slipped]
    cdef const Word* head = &arcs.words[other.head]
    cdef uint64_t key = mix(kind >> 2, slipped < position), pos = word.coarse_tag
    cdef uint64_t both = mix(word.relation, other.relation)
    cdef int dependent
    _add(out, 60, key, both)
    _add(out, 61, key, both, word.tag)
    _add(out, 62, key, both, pos, other.tag)
    _add(out, 63, key, both, head.tag, other.head == word.head)
    _add(out, 64, key, pos, other.text)
    _add(out, 65, key, pos, other.relation, arcs.words[other.first].text)
    _add(out, 66, key, both, pos, min(extent.n_gaps, 3))
    _add(out, 67, key, both, arcs.words[other.first - 1].tag, pos)
    _add(out, 68, key, both, arcs.words[other.last + 1].tag, pos)
    _add(out, 69, key, word.text, other.text)
    _add(out, 70, key, both, other.tag, head.coarse_tag)
    _add(out, 71, key, both, (slipped < other.head) + 2 * (position < other.head), other.coarse_tag)
    _add(out, 75, key, other.relation, head.relation)
    _add(out, 73, key, word.tag, other.tag, other.first == head.first)
    _add(out, 74, key, other.tag, head.tag, other.first == head.first)
    for dependent in arcs.dependents[position]:
        _add(out, 72, key, pos, arcs.words[dependent].relation, dependent < position)
    return 0
