"""A tree of the likeliest phrases, whether or not the grammar has rules for it."""

cimport cython
from libc.math cimport INFINITY, NAN, fmax, fmin
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from ...trees.flat cimport ABSENT, FlatNode, FlatTree, add_node, link
from ..chart.forest cimport NONE, Edge
from ..chart.spans cimport Spans, bits_of, has_bit
from ..input.sentence cimport Reading
from ..pruning.constraints cimport ALLOWED, BANNED, WANTED, Verdict
from ..pruning.phrase_table cimport Entry
from .objectives cimport Decoder, category_of

# A phrase raises the expected F1 if its chance is above half of that F1, which is near this.
cdef double EXPECTED_F1 = 0.75
# The same holds for the F1 of phrases with gaps, which is lower. Their threshold is this share.
cdef double WITH_GAPS = 0.75
# A sentence is nearly always some phrase, even where opinions on its label are divided.
cdef double LEAST_AT_THE_TOP = 0.15
# In place of a phrase that crosses a likelier one, the phrase over both needs only this chance.
cdef double LEAST_IN_PLACE = 0.15
# The grammar's best tree moves a phrase's chance by this much, and by less as the scorers' share
# nears the second number.
cdef double FAVOUR = 0.3, SHARE_WITHOUT_FAVOUR = 0.65
# Two labels over the same words are a chain if their chances have this sum, and else rivals.
cdef double CHAIN = 1.15
# What a bracket gains a derivation. No sum of the tags' confidences outweighs it.
cdef double BRACKET_GAIN = 1e4

ctypedef pair[double, int32_t] Ranked


@cython.final
cdef class Assembler:
    def __init__(
        self, Analyser analyser, ForestBuilder parser, double penalty, bint encloses_marks
    ):
        """With `encloses_marks`, the marks at the ends of a sentence are in its top phrase."""
        self.analyser, self.parser, self.encloses_marks = analyser, parser, encloses_marks
        self.threshold = EXPECTED_F1 * penalty / (1 + penalty)

    cdef int favour_derivation(self, PhraseTable table) except -1 nogil:
        """Mark the phrases of the grammar's best tree by the mixed probabilities.

        Where opinions are divided, they keep the tree from lacking a phrase that it needs.
        """
        cdef vector[double] gains
        cdef Derivation tree
        cdef Edge edge
        cdef int entry, number
        for edge in self.parser.forest.edges:
            entry = table.entry_of[edge.head]
            gains.push_back(0)
            if entry != NONE:
                gains[gains.size() - 1] = table.chance(&table.entries[entry]) - self.threshold
        self.parser.forest.maximize(gains.data())
        self.parser.forest.best_derivation(tree)
        for number in tree:
            entry = table.entry_of[self.parser.forest.edges[number].head]
            if entry != NONE:
                table.entries[entry].is_favoured = True
        return 0

    cdef int choose(self, PhraseTable table, Constraints constraints) except -1 nogil:
        """Take the sets of words by what their labels gain. One that crosses gives way."""
        cdef vector[Ranked] sets, entries
        cdef vector[int32_t] taken, labels
        cdef Ranked ranked
        cdef double gain, threshold
        cdef int words, crossed, entry
        for words in range(<int>table.first_entry.size()):
            gain = _choose_labels(table, constraints, words, self.threshold, labels)
            if not labels.empty():
                sets.push_back(Ranked(-gain, words))
        sort(sets.begin(), sets.end())
        for ranked in sets:
            words = ranked.second
            threshold, crossed = self.threshold, _find_conflict(table.sets, words, taken)
            if crossed != NONE:
                words, threshold = _find_union(table.sets, words, crossed), LEAST_IN_PLACE
                if words == NONE or _find_conflict(table.sets, words, taken) != NONE:
                    continue
            _choose_labels(table, constraints, words, threshold, labels)
            if not labels.empty():
                taken.push_back(words)
            for entry in labels:
                entries.push_back(Ranked(_depth(table, &table.entries[entry]), entry))
        sort(entries.begin(), entries.end())
        self.chosen.clear()
        for ranked in entries:
            self.chosen.push_back(ranked.second)
        return 0

    cdef int derive(self, PhraseTable table, Derivation& tree) except -1 nogil:
        """Returns whether the forest has a derivation with just the chosen phrases."""
        cdef vector[int32_t] wanted = vector[int32_t](table.entries.size())
        cdef vector[double] gains
        cdef const Edge* edge
        cdef size_t index, n_found = 0
        cdef int entry
        for entry in self.chosen:
            wanted[entry] = 1
        for index in range(self.parser.forest.edges.size()):
            edge = &self.parser.forest.edges[index]
            gains.push_back(1e-9 * self.parser.forest.posterior[index])
            if category_of(self.analyser.decoder, edge.head) != NONE:
                gains[index] += self.analyser.decoder.confidence[edge.head]
            if _is_phrase(self.analyser.decoder, edge):
                entry = table.entry_of[edge.head]
                gains[index] += BRACKET_GAIN if entry != NONE and wanted[entry] else -BRACKET_GAIN
        self.parser.forest.maximize(gains.data())
        self.parser.forest.best_derivation(tree)
        for index in range(tree.size()):
            edge = &self.parser.forest.edges[tree[index]]
            if _is_phrase(self.analyser.decoder, edge):
                entry = table.entry_of[edge.head]
                if entry == NONE or not wanted[entry]:
                    return False
                wanted[entry] = 0
                n_found += 1
        return n_found == self.chosen.size()

    cdef int build(self, PhraseTable table, Sentence sentence, Analysis* analysis) except -1 nogil:
        """Fill the analysis of a tree that has no derivation."""
        cdef vector[int32_t] parents = vector[int32_t](sentence.length)  # by position
        cdef const uint64_t* words
        cdef const Entry* entry
        cdef FlatNode* node
        cdef int number, position, first
        analysis.log_prob = NAN
        add_node(analysis.tree, self.analyser.root, ABSENT, ABSENT)
        for number in self.chosen:
            entry = &table.entries[number]
            words, first = bits_of(table.sets, entry.words), table.sets.spans[entry.words].first
            node = add_node(analysis.tree, table.index.symbol[entry.label], parents[first], ABSENT)
            node.confidence = table.chance(entry)
            for position in range(first, sentence.length):
                if has_bit(words, position):
                    parents[position] = analysis.tree.nodes.size() - 1
        _place_marks(analysis.tree, sentence, self.encloses_marks, parents)
        _add_leaves(self, sentence, table.has_posteriors, parents, analysis)
        return link(analysis.tree, sentence.length)


cdef double _choose_labels(
    PhraseTable table, Constraints constraints, int words, double threshold, vector[int32_t]& chosen
) except? -1 nogil:
    """List the entries over these words that are worth taking, and return what they gain."""
    cdef int best = NONE, number = table.first_entry[words]
    cdef double merit, gain = 0, highest = 0
    cdef bint is_wanted = False
    chosen.clear()
    while number != NONE:
        merit = _merit(table, constraints, &table.entries[number], &is_wanted)
        if merit > highest:
            best, highest = number, merit
        number = table.entries[number].next
    if table.has_gaps[words]:
        threshold *= WITH_GAPS
    if is_wanted or (highest > LEAST_AT_THE_TOP and _is_all(table, words)):
        threshold = fmin(threshold, highest)
    if best == NONE or highest < threshold:
        return 0
    number = table.first_entry[words]
    while number != NONE:
        merit = _merit(table, constraints, &table.entries[number], &is_wanted)
        if number == best or (merit > threshold and merit + highest > CHAIN):
            chosen.push_back(number)
            # A scorer that names a phrase also speaks against those that cross it.
            gain += merit - threshold + table.entries[number].opinion.probability
        number = table.entries[number].next
    return INFINITY if is_wanted else gain


cdef double _merit(
    PhraseTable table, Constraints constraints, const Entry* entry, bint* is_wanted
) noexcept nogil:
    cdef Verdict verdict = ALLOWED
    cdef double favour = FAVOUR * fmax(1 - entry.opinion.share / SHARE_WITHOUT_FAVOUR, 0)
    if constraints is not None:
        verdict = constraints.judge(entry.label, bits_of(table.sets, entry.words))
    if verdict == BANNED:
        return 0
    if verdict == WANTED:
        is_wanted[0] = True
    if not table.has_posteriors:
        return table.chance(entry)
    if verdict == WANTED:  # Only the forest knows which labels go with the required one.
        return entry.posterior
    return table.chance(entry) + (favour if entry.is_favoured else -favour)


cdef bint _is_all(PhraseTable table, int words) noexcept nogil:
    cdef size_t column
    for column in range(table.counted.size()):
        if bits_of(table.sets, words)[column] != table.counted[column]:
            return False
    return table.sets.spans[words].size > 1


cdef int _find_conflict(Spans sets, int words, const vector[int32_t]& others) noexcept nogil:
    """The first of the others that crosses this set or is the same, or `NONE`."""
    cdef const uint64_t* ours = bits_of(sets, words)
    cdef const uint64_t* theirs
    cdef uint64_t shared, only_ours, only_theirs
    cdef size_t index
    cdef int column
    for index in range(others.size()):
        theirs, shared, only_ours, only_theirs = bits_of(sets, others[index]), 0, 0, 0
        for column in range(sets.n_words):
            shared |= ours[column] & theirs[column]
            only_ours |= ours[column] & ~theirs[column]
            only_theirs |= theirs[column] & ~ours[column]
        if others[index] == words or (shared and only_ours and only_theirs):
            return others[index]
    return NONE


cdef int _find_union(Spans sets, int first, int second) except -2 nogil:
    cdef vector[uint64_t] words
    cdef int column
    for column in range(sets.n_words):
        words.push_back(bits_of(sets, first)[column] | bits_of(sets, second)[column])
    return sets.find(words.data())


cdef inline double _depth(PhraseTable table, const Entry* entry) noexcept nogil:
    """Larger phrases lie higher, and over the same words those with an earlier label."""
    return entry.label / <double>table.index.symbol.size() - table.sets.spans[entry.words].size


cdef inline bint _is_phrase(Decoder decoder, const Edge* edge) noexcept nogil:
    if edge.left == NONE or edge.head == decoder.forest.goal:
        return False
    return category_of(decoder, edge.head) != NONE


cdef void _place_marks(
    const FlatTree& tree, Sentence sentence, bint at_the_ends, vector[int32_t]& parents
) noexcept nogil:
    """A mark goes into the smallest phrase over the words on both its sides."""
    cdef int position, mark, before = NONE, first = NONE, top = 0
    for position in range(sentence.length):
        if sentence.is_mark[position]:
            continue
        if before == NONE:
            first = position
        for mark in range(before + 1, position if before != NONE else 0):
            parents[mark] = _common_ancestor(tree, parents[before], parents[position])
        before = position
    if not at_the_ends or first == NONE:
        return
    top = parents[first]
    while top and tree.nodes[top].parent:
        top = tree.nodes[top].parent
    for position in range(first, before + 1):
        top = _common_ancestor(tree, top, parents[position])
    for position in range(sentence.length):
        if position < first or position > before:
            parents[position] = top


cdef inline int _common_ancestor(const FlatTree& tree, int first, int second) noexcept nogil:
    while first != second:  # A parent was added before its children.
        if first > second:
            first = tree.nodes[first].parent
        else:
            second = tree.nodes[second].parent
    return first


cdef int _add_leaves(
    Assembler self, Sentence sentence, bint has_forest, const vector[int32_t]& parents,
    Analysis* analysis,
) except -1 nogil:
    """Each word gets its likeliest tag, by the forest if there is one."""
    cdef vector[int32_t] readings = sentence.likeliest_reading
    cdef vector[double] confidence = vector[double](sentence.length, ABSENT)
    cdef const Reading* reading
    cdef FlatNode* leaf
    cdef int position
    cdef Edge edge
    if has_forest:
        for edge in self.parser.forest.edges:
            if edge.left != NONE:
                continue
            position = sentence.position[edge.rule]
            if self.analyser.decoder.confidence[edge.head] > confidence[position]:
                readings[position] = edge.rule
                confidence[position] = self.analyser.decoder.confidence[edge.head]
    for position in range(sentence.length):
        reading = &sentence.readings[readings[position]]
        leaf = add_node(analysis.tree, reading.tag, parents[position], position)
        leaf.confidence = confidence[position]
        analysis.entries.push_back(reading.entry)
    return 0
