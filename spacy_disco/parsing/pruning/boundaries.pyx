# optimize: -O3
"""What the words around a span say of its label."""

cimport cython
from libc.math cimport fabsf

from ..._util.bits cimport fast_exp
from ...grammars.boundaries.logistic cimport N_SLOTS
from ..chart.forest cimport GLUE, NONE, Item

import numpy as np

from ...grammars.parts import parts_of

# The grammar knows much of this already, so the classifier's odds count only to this power.
cdef float POWER = 0.35
# Log odds count up to this. The classifier is better at ruling a span out than at picking one.
cdef float HIGHEST = 1.5


@cython.final
cdef class BoundaryFactors:
    def __init__(self, model, symbols):
        self.classifier = BoundaryClassifier(model.weights)
        slots = {part: slot for slot, part in enumerate(model.parts)}
        # Neither a tag nor a step of the approximation's second binarization is a node of a tree.
        self.slots = [
            NONE if is_tag or marks.siblings else slots.get(parts_of(label, marks)[0], len(slots))
            for label, marks, is_tag in symbols
        ]

    def of(self, Sentence sentence):
        """For each label, the factors for starting and for ending at each position."""
        self.read(sentence, 0)
        return np.reshape(<list>self.factors, (self.slots.size(), 2, sentence.length + 1))

    cdef int read(self, Sentence sentence, int margin) except -1 nogil:
        """Fill the `factors`, with room for vectors to read past the last position."""
        cdef int label, side, place, n_places = sentence.length + 1
        cdef float* logits
        cdef float* row
        self.classifier.score(sentence.clues.data(), sentence.length, self.logits)
        logits = self.logits.data()
        for place in range(2 * N_SLOTS * n_places):
            logits[place] = fast_exp(POWER / 2 * _twice_the_lower(logits[place], HIGHEST))
        self.stride = n_places + margin
        self.factors.assign(2 * self.slots.size() * self.stride, 1)
        for label in range(<int>self.slots.size()):
            for side in range(2 if self.slots[label] != NONE else 0):
                row = &self.factors[(2 * label + side) * self.stride]
                for place in range(n_places):
                    row[place] = logits[(2 * place + side) * N_SLOTS + self.slots[label]]
        return 0

    cdef int weigh(self, ForestBuilder parser, vector[double]& odds) except -1 nogil:
        """Multiply the odds on each item of the forest by the factors of its parts."""
        cdef const float* row
        cdef int label, place, span = NONE
        cdef size_t number
        cdef Item item
        for number in range(odds.size()):
            item, place = parser.forest.items[number], 0
            if item.label == GLUE:
                continue
            if item.span != span:
                span = item.span
                parser.spans.boundaries(span, self._positions)
            for label in parser.rules.group_parts[parser.rules.group[item.label]]:
                row = &self.factors[2 * label * self.stride]
                odds[number] *= row[self._positions[place]]
                odds[number] *= row[self.stride + self._positions[place + 1]]
                place += 2
        return 0


cdef inline float _twice_the_lower(float first, float second) noexcept nogil:
    """Without a comparison, which would keep the loop from being vectorized."""
    return first + second - fabsf(first - second)
