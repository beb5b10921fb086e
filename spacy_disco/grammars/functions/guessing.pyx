"""The head among a phrase's children, before they have functions."""

cimport cython

from ..._util.hashing cimport hash_text

from ...trees.heads import CONJUNCTION


@cython.final
cdef class HeadGuesser:
    def __init__(self, heads):
        named = {CONJUNCTION, *heads.labels, *heads.head_final, *heads.scores, *heads.table}
        named.update(*heads.scores.values())
        named.update(*(search.labels for searches in heads.table.values() for search in searches))
        labels, ranked = [None, *named], list(heads.labels)
        self.numbers = {label: number for number, label in enumerate(labels)}
        self.conjunction = self.numbers[CONJUNCTION] if heads.prefers_first_conjunct else -1
        cdef HeadRule* rule
        self.rules.resize(len(labels))
        for label, number in self.numbers.items():
            rule = &self.rules[number]
            rule.is_head_final = label in heads.head_final
            rule.rank = ranked.index(label) if label in ranked else len(ranked)
            if scores := heads.scores.get(label):
                rule.scores = [scores.get(child, 0) for child in labels]
            for side, wanted in heads.table.get(label, ()):
                rule.searches.resize(rule.searches.size() + 1)
                rule.searches.back().from_right = side == "right"
                rule.searches.back().wanted = [child in wanted for child in labels]

    cdef Category category(self, str label) except *:
        return Category(hash_text(label), self.numbers.get(label, 0))

    cdef int guess(self, int parent, const Phrase* children, int size) noexcept nogil:
        cdef const HeadRule* rule = &self.rules[parent]
        cdef int step, place, rank, lowest = 0, head = -1
        cdef double best = 0
        if not rule.searches.empty():
            return _look_up(rule, self.conjunction, children, size)
        for step in range(size if not rule.scores.empty() else 0):
            place = size - 1 - step if rule.is_head_final else step
            if rule.scores[children[place].number] > best:
                head, best = place, rule.scores[children[place].number]
        for step in range(size if best == 0 else 0):
            place = size - 1 - step if rule.is_head_final else step
            rank = self.rules[children[place].number].rank
            rank += 0 if children[place].has_letters else self.rules[0].rank + 1
            if step == 0 or rank < lowest:
                head, lowest = place, rank
        return head

    cdef int guess_at_root(self, const Phrase* children, int size) noexcept nogil:
        cdef int place, head = 0
        for place in range(size):
            if (
                children[place].size * children[place].has_letters
                > children[head].size * children[head].has_letters
            ):
                head = place
        return head


cdef int _look_up(
    const HeadRule* rule, int conjunction, const Phrase* children, int size
) noexcept nogil:
    cdef int search, step, place, head = -1
    for search in range(<int>rule.searches.size()):
        for step in range(size):
            place = size - 1 - step if rule.searches[search].from_right else step
            if head < 0 and rule.searches[search].wanted[children[place].number]:
                head = place
    if head < 0:
        for step in range(size):
            place = size - 1 - step if rule.searches[0].from_right else step
            if head < 0 or children[place].has_letters > children[head].has_letters:
                head = place
    if head > 1 and children[head - 1].number == conjunction:
        for place in range(head - 2, -1, -1):
            if children[place].has_letters:
                return place
    return head
