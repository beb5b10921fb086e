"""Lookup tables from children to rules."""

cimport cython
from libc.math cimport log

import numpy as np


@cython.final
cdef class RuleIndex:
    def __init__(self, grammar, parts):
        """`parts` gives, for each symbol, the whitelist's label for each of its parts."""
        groups = {}
        self.group = [groups.setdefault(p, len(groups)) for p in parts]
        self.group_parts = list(groups)
        self.n_labels, self.goal = len(grammar.symbols), grammar.goal
        self.max_fan_out = max(map(len, grammar.yields))
        self.weight = grammar.probability.tolist()
        self.rank = grammar.unary_rank.tolist()
        self.is_piece = [symbol.is_piece for symbol in grammar.symbols]

        self.trie.resize(3, NONE)
        ends = np.array([_insert(self.trie, yields) for yields in grammar.yields], np.int32)
        if self.n_labels >= 1 << 22 or self.trie.size() >= 1 << 20:
            raise ValueError("the grammar has over 4 million labels or 300,000 yield functions")
        cdef const int32_t[::1] parent = grammar.parent, left = grammar.left, right = grammar.right
        cdef const int32_t[::1] pattern = ends[grammar.pattern]
        cdef Bucket* bucket
        cdef uint64_t key
        cdef Rule rule
        cdef int number
        self.buckets.resize(2 << len(grammar).bit_length(), Bucket(0, 0, NONE, NONE))
        self.uses.resize(self.n_labels)
        for number in np.lexsort((pattern, right, left)).tolist():
            rule = Rule(
                parent[number], number, log(self.weight[number]), self.group[parent[number]]
            )
            if right[number] == NONE:
                self.first_unary.resize(left[number] + 1, self.unary.size())
                self.unary.push_back(rule)
                self.uses[left[number]].groups_as_only |= label_bit(rule.group)
                continue
            key = rule_key(left[number], right[number], pattern[number])
            bucket = find_bucket(self, key)
            if bucket.first == NONE:
                bucket.key, bucket.first = key, self.binary.size()
            self.binary.push_back(rule)
            bucket.last = self.binary.size()
            bucket.groups |= label_bit(rule.group)
            self.uses[left[number]].right_siblings |= label_bit(right[number])
            self.uses[left[number]].groups_as_left |= label_bit(rule.group)
            self.uses[right[number]].left_siblings |= label_bit(left[number])
            self.uses[right[number]].groups_as_right |= label_bit(rule.group)
        self.first_unary.resize(self.n_labels + 1, self.unary.size())


cdef int _insert(vector[int32_t]& trie, yields) except -1:
    """Add a yield function, and return the node at its end."""
    cdef int node = 0, step
    for part in yields:
        for step in (*part, GAP):
            if trie[node + step] == NONE:
                trie[node + step] = trie.size()
                trie.resize(trie.size() + 3, NONE)
            node = trie[node + step]
    return node
