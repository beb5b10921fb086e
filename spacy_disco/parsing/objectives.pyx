"""The objectives of Sangati and Zuidema (2011, section 3.3), and the probability of a tree."""

cimport cython
from libcpp.algorithm cimport sort
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair

from .forest cimport GLUE, NONE, Edge


@cython.final
cdef class Decoder:
    def __init__(self, Forest forest, Model model, categories, int k, double penalty):
        self.forest, self.model, self.categories = forest, model, categories
        self.k, self.penalty = k, penalty
        self.kbest, self.restricted = KBest(model.derivations), Forest()

    cdef inline int category(self, int item) noexcept nogil:
        cdef int label = self.forest.items[item].label
        return NONE if label == GLUE else self.categories[label]

    cdef int find_confidence(self) except -1 nogil:
        """Sum the posteriors of the edges for each bracket."""
        cdef vector[double] sums
        cdef int index, item, first = 0, n_items = self.forest.items.size()
        self.confidence.assign(n_items, 0)
        for index in range(<int>self.forest.edges.size()):
            self.confidence[self.forest.edges[index].head] += self.forest.posterior[index]
        sums.resize(self.categories.size() + 1)
        for index in range(n_items):
            sums[self.category(index) + 1] += self.confidence[index]
            if (
                index + 1 == n_items
                or self.forest.items[index + 1].span != self.forest.items[index].span
            ):
                for item in range(first, index + 1):
                    self.confidence[item] = min(sums[self.category(item) + 1], 1)
                for item in range(first, index + 1):
                    sums[self.category(item) + 1] = 0
                first = index + 1
        return 0

    cdef int most_probable_parses(
        self, Sentence sentence, vector[Derivation]& trees
    ) except -1 nogil:
        """List the trees of the `k` best derivations, by the weight that those give them."""
        cdef unordered_map[uint64_t, int] seen
        cdef vector[pair[double, int]] ranking
        cdef vector[Derivation] found
        cdef Derivation tree
        cdef uint64_t key
        cdef int rank, goal
        self.model.expand(self.forest, sentence)
        goal = self.model.derivations.goal
        for rank in range(self.kbest.search(self.k)):
            tree.clear()
            self.kbest.derivation(goal, rank, tree)
            self.model.project(tree)
            key = self.fingerprint(tree)
            if not seen.count(key):
                seen[key] = found.size()
                ranking.push_back(pair[double, int](0, found.size()))
                found.push_back(tree)
            ranking[seen[key]].first -= self.kbest.found[goal][rank].weight
        sort(ranking.begin(), ranking.end())
        trees.clear()
        for rank in range(<int>ranking.size()):
            trees.push_back(found[ranking[rank].second])
        return 0

    cdef uint64_t fingerprint(self, const Derivation& tree) noexcept nogil:
        """A hash of the brackets. Those over one span count in their order from the top."""
        cdef uint64_t total = 0, code = 0
        cdef int item, span, previous = NONE
        cdef size_t index
        for index in range(tree.size()):
            item = self.forest.edges[tree[index]].head
            if self.category(item) != NONE:
                span = self.forest.items[item].span
                code = (code if span == previous else span + 1ULL) * 0x9E3779B97F4A7C15ULL
                code = (code ^ code >> 29 ^ self.category(item)) * 0xBF58476D1CE4E5B9ULL
                code ^= code >> 32
                total += code
                previous = span
        return total

    cdef double log_probability(self, const Derivation& tree, Sentence sentence) except? -1 nogil:
        """Sum over all derivations in the forest that have the brackets of this one."""
        cdef vector[int32_t] bracket, above, inside  # by item
        cdef vector[char] kept
        cdef const Edge* edge
        cdef int index, item, other, parent, n_items = self.forest.items.size()
        # `bracket` is the tree's own item for the same bracket, `above` the bracket over that.
        bracket.resize(n_items, NONE)
        above.resize(n_items, NONE)
        for index in range(<int>tree.size()):
            edge = &self.forest.edges[tree[index]]
            item = edge.head
            parent = item if self.category(item) != NONE or index == 0 else above[item]
            above[edge.left if edge.left != NONE else self.forest.goal] = parent
            above[edge.right if edge.right != NONE else self.forest.goal] = parent
            if parent != item:
                continue
            other = item
            while other > 0 and self.forest.items[other - 1].span == self.forest.items[item].span:
                other -= 1
            while other < n_items and self.forest.items[other].span == self.forest.items[item].span:
                if other == item or (
                    self.category(other) == self.category(item) and bracket[other] == NONE
                ):
                    bracket[other] = item
                other += 1
        # An edge fits if its children belong `inside` one bracket, and its head is that bracket
        # or an intermediate node.
        inside.resize(n_items, NONE)
        kept.resize(self.forest.edges.size())
        for index in range(<int>self.forest.edges.size()):
            edge = &self.forest.edges[index]
            parent = bracket[edge.head] if edge.left == NONE else inside[edge.left]
            if parent == NONE or (edge.right != NONE and inside[edge.right] != parent):
                continue
            if self.category(edge.head) == NONE:
                if edge.rule == GLUE and parent != self.forest.goal:
                    continue
                kept[index], inside[edge.head] = True, parent
            elif bracket[edge.head] == parent:
                kept[index], inside[edge.head] = True, above[parent]
        # A split grammar can stack one category twice, and then no other derivation is found.
        for index in range(<int>tree.size()):
            kept[tree[index]] = True
        self.restricted.items = self.forest.items
        self.restricted.edges = self.forest.edges
        self.restricted.goal, self.restricted.log_scale = self.forest.goal, self.forest.log_scale
        self.restricted.keep(kept)
        return self.model.total(self.restricted, sentence)


cdef int most_probable_derivation(
    Decoder self, Sentence sentence, Derivation& tree
) except -1 nogil:
    self.model.expand(self.forest, sentence)
    self.model.derivations.viterbi()
    self.model.derivations.best_derivation(tree)
    return self.model.project(tree)


cdef int most_probable_parse(Decoder self, Sentence sentence, Derivation& tree) except -1 nogil:
    cdef vector[Derivation] trees
    self.most_probable_parses(sentence, trees)
    tree.swap(trees[0])
    return 0


cdef int max_constituent_parse(Decoder self, Sentence sentence, Derivation& tree) except -1 nogil:
    """The most brackets expected to be right, less a penalty for each expected to be wrong."""
    cdef size_t index
    cdef int item
    cdef double right
    self.gains.resize(self.forest.edges.size())
    for index in range(self.forest.edges.size()):
        item = self.forest.edges[index].head
        right = self.confidence[item]
        self.gains[index] = right - self.penalty * (1 - right) if self.category(item) != NONE else 0
        # Derivations with the same brackets tie, and the likelier should win.
        self.gains[index] += 1e-9 * self.forest.posterior[index]
    self.forest.maximize(self.gains.data())
    return self.forest.best_derivation(tree)


cdef Objective find_objective(str name) except NULL:
    if name == "mpd":
        return most_probable_derivation
    if name == "mpp":
        return most_probable_parse
    if name == "mcp":
        return max_constituent_parse
    raise ValueError(f"unknown objective: {name}")
