"""Reading a dependency parse, and listing its candidates for phrases."""

cimport cython
from libcpp.algorithm cimport sort, unique

from ..._util.hashing cimport hash_text

from ...treebanks.schemes.punctuation import is_mark

LONGEST = MAX_WORDS - 1

cdef enum:
    # With more dependents than this, only the likelier subsets are tried.
    ALL_SUBSETS_UP_TO = 5
    ANY_THREE_LEFT_OUT_UP_TO = 8
    # How many dependents on each side a phrase may leave out, unless it leaves out all.
    MAX_OUTER = 6
    # How many arcs a dependent may have slipped by.
    MAX_SLIP = 3
    # Among more siblings than this, only neighbours borrow each other.
    MAX_SIBLINGS = 12


@cython.final
cdef class Arcs:
    def __init__(self, parse):
        """From `Dependencies` of at most `LONGEST` words."""
        cdef list texts, tags, heads, relations
        cdef int position, head
        cdef Word* word
        cdef str text, tag
        texts, tags, heads, relations = parse
        self.length = len(texts)
        if self.length > LONGEST or {len(tags), len(heads), len(relations)} != {self.length}:
            raise ValueError("the dependencies do not fit the sentence")
        self.padded.resize(self.length + 2, Word(
            0, 0, 0, 0, 0, NOWHERE, NOWHERE, NOWHERE, 0, NOWHERE, NOWHERE, False
        ))
        self.words = self.padded.data() + 1
        for position in range(self.length):
            text, tag, head = texts[position], tags[position], heads[position]
            word = &self.words[position]
            word.text, word.relation = hash_text(text.lower()), hash_text(relations[position])
            word.is_mark = not text.isalnum() and is_mark(text, tag)
            word.shape = _shape(text, position) if text else 0
            _read_tag(tag, word)
            if head != position and 0 <= head < self.length:
                word.head = head
        _pass_over_marks(self.words, self.length)
        _find_yields(self)

    cdef int find_candidates(self, vector[Candidate]& found) except -1 nogil:
        """No two have the same words."""
        cdef vector[uint64_t] subsets
        cdef uint64_t taken
        cdef int head
        cdef size_t index
        found.clear()
        for head in range(self.length):
            if not self.words[head].is_mark:
                _list_subsets(self, head, subsets)
                for taken in subsets:
                    found.push_back(Candidate(
                        head, taken, NOWHERE, NOWHERE, found.size(), _words(self, head, taken)
                    ))
        for index in range(found.size()):
            if _is_usual(self, &found[index]):
                _add_borrowers(self, found[index], found)
                _add_losers(self, found[index], found[index].head, 0, found)
                _add_interrupted(self, found[index], found)
        return 0


cdef uint64_t _shape(str text, int position) noexcept:
    cdef Py_UCS4 letter = text[0]
    if letter.isupper():
        return 1 + (position == 0)
    return 3 if letter.isdigit() else 4 if letter.isalpha() else 5


cdef _read_tag(str tag, Word* word):
    if "|" in tag:  # A small treebank has too few examples of each `N|soort|ev|basis|zijd|stan`.
        fields = tag.split("|")
        word.tag, word.coarse_tag = hash_text(fields[0] + fields[1]), hash_text(fields[0])
    else:
        word.tag, word.coarse_tag = hash_text(tag), hash_text(tag[:2])


cdef void _pass_over_marks(Word* words, int length) noexcept:
    cdef int position, previous = NOWHERE
    cdef Word* word
    for position in range(length):
        word = &words[position]
        for _ in range(length):
            if not words[word.head].is_mark:
                break
            word.head = words[word.head].head
        if words[word.head].is_mark:
            word.head = NOWHERE
        word.previous = previous
        if not word.is_mark:
            if previous != NOWHERE:
                words[previous].next = position
            previous = position
    for position in range(length):
        if _is_in_cycle(words, length, position):  # A Doc's heads need not form a tree.
            words[position].head = NOWHERE


cdef bint _is_in_cycle(const Word* words, int length, int position) noexcept:
    cdef int head = words[position].head
    for _ in range(length):
        if head == position or head == NOWHERE:
            break
        head = words[head].head
    return head == position


cdef int _find_yields(Arcs arcs) except -1:
    cdef int position, above
    cdef Word* word
    arcs.dependents.resize(arcs.length)
    arcs.yields.resize(arcs.length)
    for position in range(arcs.length):
        if arcs.words[position].is_mark:
            continue
        if arcs.words[position].head != NOWHERE:
            arcs.dependents[arcs.words[position].head].push_back(position)
        above = position
        while above != NOWHERE:
            word = &arcs.words[above]
            arcs.yields[above].set(position)
            if word.size == 0:
                word.first = position
            word.last, word.size, above = position, word.size + 1, word.head
    return 0


cdef WordSet _words(Arcs arcs, int head, uint64_t taken) noexcept nogil:
    cdef WordSet words = arcs.yields[head]
    cdef size_t place
    for place in range(arcs.dependents[head].size()):
        if not is_taken(taken, place):
            words = words ^ arcs.yields[arcs.dependents[head][place]]
    return words


cdef int _n_left(Arcs arcs, int head) noexcept nogil:
    cdef int dependent, count = 0
    for dependent in arcs.dependents[head]:
        count += dependent < head
    return min(count, 63)


cdef int _list_subsets(Arcs arcs, int head, vector[uint64_t]& subsets) except -1 nogil:
    cdef int size = min(<int>arcs.dependents[head].size(), 64), n_left = _n_left(arcs, head)
    cdef uint64_t taken, everything = all_of(size)
    cdef int start, end, place, other, third
    subsets.clear()
    if size <= ALL_SUBSETS_UP_TO:
        for taken in range(everything + 1):
            subsets.push_back(taken)
        return 0
    # The nearest ones on each side.
    for start in range(n_left + 1):
        if MAX_OUTER < start < n_left:
            continue
        for end in range(n_left, size + 1):
            if size - end <= MAX_OUTER or end == n_left:
                subsets.push_back(all_of(end) & ~all_of(start))
    # All but one, two or three, or all but those with one relation.
    for place in range(size):
        subsets.push_back(everything ^ 1ULL << place)
        taken = everything
        for other in range(size):
            if other < place and size <= ANY_THREE_LEFT_OUT_UP_TO:
                subsets.push_back(everything ^ 1ULL << place ^ 1ULL << other)
                for third in range(other):
                    subsets.push_back(everything ^ 1ULL << place ^ 1ULL << other ^ 1ULL << third)
            if _relation(arcs, head, other) == _relation(arcs, head, place):
                taken ^= 1ULL << other
        subsets.push_back(taken)
    sort(subsets.begin(), subsets.end())
    subsets.erase(unique(subsets.begin(), subsets.end()), subsets.end())
    return 0


cdef inline uint64_t _relation(Arcs arcs, int head, int place) noexcept nogil:
    return arcs.words[arcs.dependents[head][place]].relation


cdef bint _is_usual(Arcs arcs, const Candidate* candidate) noexcept nogil:
    """Whether it has all the dependents, or all those on the right."""
    cdef uint64_t everything = all_of(arcs.dependents[candidate.head].size())
    cdef uint64_t right = everything & ~all_of(_n_left(arcs, candidate.head))
    return candidate.taken == everything or candidate.taken == right


cdef int _add_borrowers(Arcs arcs, Candidate plain, vector[Candidate]& found) except -1 nogil:
    """With a sibling, or a dependent of a higher word that is fronted or next to the phrase."""
    cdef const Word* head = &arcs.words[plain.head]
    cdef const Word* word
    cdef Candidate changed = plain
    cdef int steps, other, below = plain.head
    cdef bint is_whole = plain.taken == all_of(arcs.dependents[plain.head].size())
    cdef bint is_near
    for steps in range(MAX_SLIP):
        if arcs.words[below].head == NOWHERE:
            break
        for other in arcs.dependents[arcs.words[below].head]:
            word = &arcs.words[other]
            is_near = word.first == arcs.words[head.last].next
            if is_whole:
                is_near |= word.last == arcs.words[head.first].previous
                is_near |= _is_fronted(arcs, other) and other < plain.head
            if is_whole and steps == 0:
                is_near |= arcs.dependents[head.head].size() <= MAX_SIBLINGS
                # Either sibling could borrow the other. The later one does.
                is_near &= other < plain.head
            if is_near and other != below:
                changed.borrowed, changed.words = other, plain.words | arcs.yields[other]
                found.push_back(changed)
        below = arcs.words[below].head
    return 0


cdef inline bint _is_fronted(Arcs arcs, int position) noexcept nogil:
    cdef const Word* word = &arcs.words[position]
    return word.first == arcs.words[word.head].first and arcs.words[word.last].next == word.head


cdef int _add_losers(
    Arcs arcs, Candidate plain, int above, int depth, vector[Candidate]& found
) except -1 nogil:
    """Without a deeper word whose dependents and itself are the phrase's end."""
    cdef Candidate changed = plain
    cdef int other
    for other in arcs.dependents[above]:
        if not plain.words.test(other) or arcs.words[other].last != arcs.words[plain.head].last:
            continue
        if depth and other > above:
            changed.lost, changed.words = other, plain.words ^ arcs.yields[other]
            found.push_back(changed)
        if depth < MAX_SLIP:
            _add_losers(arcs, plain, other, depth + 1, found)
    return 0


cdef int _add_interrupted(Arcs arcs, Candidate plain, vector[Candidate]& found) except -1 nogil:
    """Without a part of a dependent that marks set off, as in `It works, he said, and is cheap`."""
    cdef Candidate changed = plain
    cdef const Word* word
    cdef int inner, other
    if plain.taken != all_of(arcs.dependents[plain.head].size()):
        return 0
    for inner in arcs.dependents[plain.head]:
        word = &arcs.words[inner]
        if word.first == arcs.words[plain.head].first or word.last == arcs.words[plain.head].last:
            continue
        if arcs.words[word.first - 1].is_mark and arcs.words[word.last + 1].is_mark:
            for other in arcs.dependents[inner]:
                changed.lost, changed.words = other, plain.words ^ arcs.yields[other]
                found.push_back(changed)
    return 0
