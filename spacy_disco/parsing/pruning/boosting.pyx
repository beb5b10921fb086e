"""Steering the dense chart towards the phrases that scorers find likely."""

cimport cython
from libc.math cimport exp, fmax, fmin
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from ..chart.forest cimport NONE
from ..chart.spans cimport bits_of, has_bit
from .constraints cimport Run
from .phrase_table cimport Entry

from ...grammars.parts import parts_of

cdef enum:
    WHOLE, FIRST, MIDDLE, LAST, N_PLACES

# The chart's floats have little range.
cdef double MAX_LOG_ODDS = 5


@cython.final
cdef class Booster:
    def __init__(self, phrases, symbols):
        """`phrases` are the grammar's labels, and `symbols` those of the dense chart."""
        numbers = {label: number for number, label in enumerate(phrases)}
        self.symbols.resize(N_PLACES * len(phrases), NONE)
        for number, (label, marks, is_tag) in enumerate(symbols):
            if label in numbers and not (is_tag or marks.is_intermediate):
                [part] = parts_of(label, marks)
                self.symbols[N_PLACES * numbers[label] + part.place] = number

    cdef int find_defaults(self, PhraseTable table, vector[float]& by_symbol) except -1 nogil:
        """Set the factor on the cells that no scorer has listed."""
        cdef int index, place
        cdef double log_odds
        for index in range(<int>self.symbols.size()):
            if self.symbols[index] != NONE:
                place = index % N_PLACES
                log_odds = table.doubt(index // N_PLACES, NONE, place != WHOLE).log_odds
                by_symbol[self.symbols[index]] = _factor(log_odds, place)
        return 0

    cdef int find_boosts(
        self, PhraseTable table, Sentence sentence, vector[Boost]& boosts
    ) except -1 nogil:
        """Phrases may share a part. The boost of the likeliest then comes last."""
        cdef vector[pair[double, int32_t]] ranking
        cdef vector[Run] runs
        cdef const Entry* entry
        cdef int index, number, place, symbol, last
        cdef float factor
        for index in range(<int>table.entries.size()):
            ranking.push_back(pair[double, int32_t](table.entries[index].opinion.log_odds, index))
        sort(ranking.begin(), ranking.end())
        boosts.clear()
        for index in range(<int>ranking.size()):
            entry = &table.entries[ranking[index].second]
            _find_runs(bits_of(table.sets, entry.words), sentence, runs)
            last = runs.size() - 1
            for number in range(last + 1):
                place = MIDDLE
                if number == 0:
                    place = FIRST if last else WHOLE
                elif number == last:
                    place = LAST
                symbol = self.symbols[N_PLACES * entry.label + place]
                if symbol != NONE:
                    factor = _factor(entry.opinion.log_odds, place)
                    _add(symbol, runs[number], factor, sentence, boosts)
        return 0


cdef inline float _factor(double log_odds, int place) noexcept nogil:
    """Most phrases with gaps have two parts, which share its odds."""
    log_odds = fmin(fmax(log_odds, -MAX_LOG_ODDS), MAX_LOG_ODDS)
    return exp(log_odds if place == WHOLE else log_odds / 2)


cdef int _find_runs(const uint64_t* words, Sentence sentence, vector[Run]& runs) except -1 nogil:
    """The contiguous parts. A mark interrupts none."""
    cdef bint is_open = False
    cdef int position
    runs.clear()
    for position in range(sentence.length):
        if sentence.is_mark[position]:
            continue
        if has_bit(words, position) and not is_open:
            runs.push_back(Run(position, position))
        is_open = has_bit(words, position)
        if is_open:
            runs.back().end = position + 1
    return 0


cdef int _add(
    int symbol, Run run, float factor, Sentence sentence, vector[Boost]& boosts
) except -1 nogil:
    """With and without the marks on either side."""
    cdef int start, end, first = run.start, last = run.end
    while first > 0 and sentence.is_mark[first - 1]:
        first -= 1
    while last < sentence.length and sentence.is_mark[last]:
        last += 1
    for start in range(first, run.start + 1):
        for end in range(run.end, last + 1):
            boosts.push_back(Boost(symbol, start, end, factor))
    return 0
