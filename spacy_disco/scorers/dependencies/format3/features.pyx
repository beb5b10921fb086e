"""The features of a span. Stored weights depend on them, so they never change."""

cimport cython

from ...._util.hashing cimport hash_text, mix

cdef enum:
    NOWHERE = -1
    # A span that cuts more arcs than this, beyond what a phrase would, is not worth describing.
    MAX_FAULTS = 3


# How a span lies in the dependency tree.
cdef struct Shape:
    int first_root, last_root
    int root  # the one that dominates most of the span
    int n_roots
    int n_heads  # of the roots; siblings share one
    int lost_left, lost_right  # dependents outside the span, of words that are not its roots
    int lost_by, lost  # the last such arc


@cython.final
cdef class Arcs:
    def __init__(self, list words, list tags, list heads, list relations, list is_punctuation):
        """A head is a position. That of a root is its own, or lies outside the sentence."""
        cdef int position, head
        cdef str tag
        cdef Word* word
        self.length = len(words)
        self.padded.resize(self.length + 2, Word(0, 0, 0, 0, NOWHERE, NOWHERE, NOWHERE, False))
        self.words = self.padded.data() + 1
        self.dependents.resize(self.length)
        for position in range(self.length):
            tag, head = tags[position], heads[position]
            self.words[position] = Word(
                hash_text(words[position].lower()), hash_text(tag), hash_text(tag[:2]),
                hash_text(relations[position]),
                head if head != position and 0 <= head < self.length else NOWHERE,
                position, position, is_punctuation[position],
            )
        # The steps are counted, since a Doc's heads may form a cycle.
        for position in range(self.length):
            word = &self.words[position]
            for _ in range(self.length):
                if self.words[word.head].is_punctuation:
                    word.head = self.words[word.head].head
                else:
                    break
            if word.head == position or self.words[word.head].is_punctuation:
                word.head = NOWHERE
        for position in range(self.length):
            head = self.words[position].head
            if self.words[position].is_punctuation or head == NOWHERE:
                continue
            self.dependents[head].push_back(position)
            for _ in range(self.length):
                word = &self.words[head]
                word.first, word.last = min(word.first, position), max(word.last, position)
                head = word.head
                if head == NOWHERE:
                    break

    cdef bint describe(self, int first, int last, Features* features) noexcept nogil:
        """Fill the features, unless the span is too far from any phrase."""
        cdef const Word* words = self.words
        cdef int start = first, end = last
        cdef Shape shape
        while start < end and words[start].is_punctuation:
            start += 1
        while start < end and words[end].is_punctuation:
            end -= 1
        if not _find_shape(words, self.length, start, end, &shape):
            return False
        cdef uint64_t ends = (
            min(start - first, 2) + 3 * min(last - end, 2) + 9 * words[start].is_punctuation
        )
        cdef uint64_t kind = ends + 18 * (
            min(shape.n_roots, 3) + 4 * (shape.n_heads > 1)
            + 8 * (shape.lost_left > 0) + 16 * (shape.lost_right > 0)
        )
        features.size = 0
        _describe_edges(words, self.length, first, last, ends, features)
        _describe_core(self, start, end, &shape, kind, ends, features)
        return True


cdef bint _find_shape(
    const Word* words, int length, int start, int end, Shape* shape
) noexcept nogil:
    cdef int position, head, size, largest = 0
    shape[0] = Shape(start, NOWHERE, start, 0, 0, 0, 0, NOWHERE, NOWHERE)
    for position in range(start, end + 1):
        head = words[position].head
        if start <= head <= end or (words[position].is_punctuation and start < end):
            continue
        if shape.n_roots == 0:
            shape.first_root = position
        shape.n_heads += shape.n_roots == 0 or head != words[shape.last_root].head
        shape.n_roots += 1
        shape.last_root = position
        size = min(words[position].last, end) - max(words[position].first, start) + 1
        if size >= largest:
            shape.root, largest = position, size
    if shape.n_heads > MAX_FAULTS + 1:
        return False
    for position in range(length):
        head = words[position].head
        if start <= position <= end or words[position].is_punctuation:
            continue
        if start <= head <= end and start <= words[head].head <= end:
            shape.lost_left += position < start
            shape.lost_right += position > end
            shape.lost_by, shape.lost = head, position
    return shape.n_heads - 1 + shape.lost_left + shape.lost_right <= MAX_FAULTS


cdef inline void _add(
    Features* features, uint64_t name, uint64_t a, uint64_t b=0, uint64_t c=0, uint64_t d=0
) noexcept nogil:
    if features.size < MAX_FEATURES:
        features.codes[features.size] = mix(mix(mix(mix(name, a), b), c), d) >> 32
        features.size += 1


cdef void _describe_edges(
    const Word* words, int length, int first, int last, uint64_t ends, Features* out
) noexcept nogil:
    cdef const Word* before = &words[first - 1]
    cdef const Word* after = &words[last + 1]
    cdef const Word* left = &words[first]
    cdef const Word* right = &words[last]
    cdef int width = last - first + 1
    cdef uint64_t size = width if width < 5 else 5 if width < 8 else 6 if width < 16 else 7
    cdef uint64_t is_word = width == 1
    _add(out, 1, ends, size, first == 0, last + 1 == length)
    _add(out, 2, is_word, before.tag, left.tag)
    _add(out, 3, is_word, right.tag, after.tag)
    _add(out, 4, min(width, 3), left.tag, right.tag)
    _add(out, 5, is_word, before.coarse_tag, after.coarse_tag, ends)
    _add(out, 6, is_word, left.text)
    _add(out, 7, is_word, right.text)
    _add(out, 8, is_word, before.text)
    _add(out, 9, is_word, after.text)
    _add(out, 10, is_word, before.relation, left.relation)
    _add(out, 11, is_word, right.relation, after.relation)


cdef void _describe_core(
    Arcs arcs, int start, int end, const Shape* shape, uint64_t kind, uint64_t ends, Features* out
) noexcept nogil:
    cdef const Word* words = arcs.words
    cdef const Word* root = &words[shape.root]
    cdef const Word* head = &words[root.head]
    cdef const Word* other
    # The root's outermost dependents that the span takes, and the nearest that it leaves out.
    cdef int left_in = NOWHERE, right_in = NOWHERE, left_out = NOWHERE, right_out = NOWHERE
    cdef int dependent
    for dependent in arcs.dependents[shape.root]:
        if dependent < start:
            left_out = dependent
        elif dependent < shape.root:
            left_in = dependent if left_in == NOWHERE else left_in
        elif dependent <= end:
            right_in = dependent
        elif right_out == NOWHERE:
            right_out = dependent
    cdef uint64_t left = mix(words[left_in].relation, words[left_out].relation)
    cdef uint64_t right = mix(words[right_in].relation, words[right_out].relation)
    cdef uint64_t taken = (
        (left_in != NOWHERE) + 2 * (right_in != NOWHERE)
        + 4 * (left_out != NOWHERE) + 8 * (right_out != NOWHERE)
    )
    cdef uint64_t state = mix(kind, taken), side = (root.head > end) + 2 * (root.head == NOWHERE)
    cdef uint64_t whole = mix(kind, taken >> 2)
    cdef uint64_t pos = root.coarse_tag

    _add(out, 20, state, shape.n_heads, shape.lost_left + shape.lost_right)
    _add(out, 21, state, root.tag)
    _add(out, 22, state, root.relation)
    _add(out, 23, state, root.relation, root.tag)
    _add(out, 24, whole, root.relation, head.coarse_tag, side)
    _add(out, 25, whole, root.relation, head.relation, start == end)
    _add(out, 26, whole, root.text, start == end)
    _add(out, 27, kind, pos, left)
    _add(out, 28, kind, pos, right)
    _add(out, 29, kind, pos, left, right)
    _add(out, 30, kind, pos, words[left_out].relation, words[right_out].relation)
    _add(out, 31, kind, pos, words[left_in].relation, words[right_out].relation)
    _add(out, 32, kind, root.relation, left, taken)
    _add(out, 33, kind, root.relation, right, taken)
    _add(out, 34, whole, root.tag, words[start].tag, words[left_in].relation)
    _add(out, 35, whole, pos, words[start].text, start == end)
    _add(out, 36, state, pos, words[left_out].relation, words[left_out].tag)
    _add(out, 37, state, pos, words[right_out].relation, words[right_out].tag)
    _add(out, 38, whole, root.relation, words[start - 1].tag, words[start].tag)
    _add(out, 39, whole, root.relation, words[end + 1].tag, start == end)
    _add(out, 40, whole, root.relation, head.text, start == end)
    # A wh-word at the start of a clause gives away a gap further on.
    _add(out, 41, state, pos, words[root.first].tag)
    _add(out, 42, whole, root.relation, words[head.first].tag, start == head.first)
    _add(out, 43, taken, root.tag, root.relation, start == end)
    _add(out, 44, pos, left, start == end)
    _add(out, 45, pos, right, start == end)
    _add(out, 46, state, pos, words[start - 1].text if words[start - 1].is_punctuation else 0,
         words[end + 1].text if words[end + 1].is_punctuation else 0)
    if shape.n_roots > 1:
        other = &words[shape.last_root]
        _add(out, 50, whole, words[shape.first_root].relation, other.relation, side)
        _add(out, 51, kind, words[shape.first_root].tag, other.tag, side)
        _add(out, 52, kind, words[shape.first_root].relation, words[start - 1].relation, side)
        _add(out, 53, kind, other.relation, words[end + 1].relation, side)
        _add(out, 54, kind, words[shape.first_root].first == start, other.last == end, side)
    if shape.lost != NOWHERE:
        other = &words[shape.lost]
        _add(out, 55, kind, other.relation, words[shape.lost_by].relation)
        _add(out, 56, kind, other.relation, words[other.first].text, pos)
        _add(out, 57, whole, other.relation, pos, other.first == end + 1)
    for dependent in arcs.dependents[shape.root]:
        other = &words[dependent]
        side = (dependent >= start) + (dependent > shape.root) + (dependent > end)
        _add(out, 60, mix(kind, side), pos, other.relation, taken >> 2)
        if side == 0:
            _add(out, 61, kind, pos, other.relation, words[other.first].tag)
    if root.head != NOWHERE and taken < 4:
        for dependent in arcs.dependents[root.head]:
            if end < dependent < root.head or root.head < dependent < start:
                _add(out, 62, kind, root.relation, words[start].tag, words[dependent].relation)
