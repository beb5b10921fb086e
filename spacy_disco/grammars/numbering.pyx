"""The symbol and the production of each node in a treebank."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from ..trees.node cimport Node
from ..trees.traversal cimport Levels, Range

import numpy as np


@cython.boundscheck(True)
def number_nodes(trees):
    """The fields of a `Corpus`, with symbols and productions as tuples, in the order first met."""
    cdef dict symbols = {}, productions = {}
    cdef vector[int32_t] production, first_child, roots
    cdef list numbers
    cdef Levels levels
    cdef Node node
    cdef int number, start, end
    for tree in trees:
        levels = Levels(tree.root)
        levels.find_ranges()
        roots.push_back(production.size())
        words = tree.words
        numbers = [
            _number(symbols, (node.label, node.marks, node.index >= 0)) for node in levels.nodes
        ]
        for number in range(len(numbers)):
            start, end = levels.first_child[number], levels.first_child[number + 1]
            if start < end:
                levels.gather(number)
                key = numbers[number], tuple(numbers[start:end]), _yields(levels.gathered), None
            else:
                key = numbers[number], (), (), words[levels.at(number).index]
            production.push_back(_number(productions, key))
            first_child.push_back(roots.back() + start)
        PyErr_CheckSignals()
    return list(symbols), list(productions), _array(production), _array(first_child), _array(roots)


cdef _number(dict numbers, tuple key):
    number = numbers.get(key)
    if number is None:
        numbers[key] = number = len(numbers)
    return number


cdef tuple _yields(const vector[Range]& parts):
    cdef list yields = []
    cdef size_t place
    # Nine rules in ten join two contiguous neighbours.
    if parts.size() == 2 and parts[0].end == parts[1].start and parts[0].child < parts[1].child:
        return ((0, 1),)
    for place in range(parts.size()):
        if place == 0 or parts[place].start != parts[place - 1].end:
            joined = []
            yields.append(joined)
        joined.append(parts[place].child)
    return tuple([tuple(joined) for joined in yields])


cdef _array(const vector[int32_t]& values):
    cdef int32_t[::1] array = np.empty(values.size(), np.int32)
    if not values.empty():
        memcpy(&array[0], values.data(), values.size() * sizeof(int32_t))
    return array.base
