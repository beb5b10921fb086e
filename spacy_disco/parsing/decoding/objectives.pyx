"""The objectives of Sangati and Zuidema (2011, section 3.3)."""

from libc.math cimport INFINITY, fmax, log
from libcpp.algorithm cimport sort
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair

from ..._util.interrupts cimport check_interrupt_at
from ..chart.forest cimport GLUE, NONE, Edge, Item
from ..models.model cimport SITE

# In the shortest derivation, one fragment less outweighs any difference in log probability.
cdef double FRAGMENT_COST = 1e6


cdef class Decoder:
    def __init__(self, Forest forest, Model model, categories, unsplit, int k, double penalty):
        self.forest, self.model, self.categories = forest, model, categories
        self.unsplit, self.k, self.penalty = unsplit, k, penalty
        self.kbest = KBest(model.derivations)

    cdef double weigh(self, Sentence sentence, const double* odds) except? -1 nogil:
        """Find the posteriors and `confidence`, and return what `Model.weigh` does."""
        cdef double total = self.model.weigh(self.forest, sentence, odds)
        if total != INFINITY:
            self._find_confidence()
        return total

    cdef int _find_confidence(self) except -1 nogil:
        """Sum the posteriors of the edges for each bracket."""
        cdef vector[double] sums
        cdef int index, item, first = 0, n_items = self.forest.items.size()
        self.confidence.assign(n_items, 0)
        for index in range(<int>self.forest.edges.size()):
            self.confidence[self.forest.edges[index].head] += self.forest.posterior[index]
        sums.resize(self.categories.size() + 1)
        for index in range(n_items):
            sums[category_of(self, index) + 1] += self.confidence[index]
            if (
                index + 1 == n_items
                or self.forest.items[index + 1].span != self.forest.items[index].span
            ):
                for item in range(first, index + 1):
                    self.confidence[item] = min(sums[category_of(self, item) + 1], 1)
                for item in range(first, index + 1):
                    sums[category_of(self, item) + 1] = 0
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
        self.model.expand(self.forest, sentence, self.k, 0)
        goal = self.model.derivations.goal
        for rank in range(self.kbest.search(self.k)):
            check_interrupt_at(rank)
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
            if category_of(self, item) != NONE:
                span = self.forest.items[item].span
                code = mix(code if span == previous else mix(0, span), category_of(self, item))
                total += code
                previous = span
        return total

    cdef int find_bracket_gains(self) except -1 nogil:
        """Put in `gains` what the bracket of each edge is worth."""
        cdef size_t index
        cdef int item
        self.gains.assign(self.forest.edges.size(), 0)
        for index in range(self.forest.edges.size()):
            item = self.forest.edges[index].head
            if category_of(self, item) != NONE:
                self.gains[index] = bracket_gain(self, self.confidence[item])
        return 0

    cdef int find_rule_posteriors(self) except -1 nogil:
        """Put in `gains` the posterior of each edge's rule over its spans, whatever its splits."""
        cdef unordered_map[uint64_t, double] sums
        cdef size_t index
        self.gains.resize(self.forest.edges.size())
        for index in range(self.forest.edges.size()):
            check_interrupt_at(index)
            sums[_rule_key(self, index)] += self.forest.posterior[index]
        for index in range(self.forest.edges.size()):
            check_interrupt_at(index)
            self.gains[index] = sums[_rule_key(self, index)]
        return 0


cdef uint64_t _rule_key(Decoder decoder, int index) noexcept nogil:
    cdef const Edge* edge = &decoder.forest.edges[index]
    cdef int[3] items = [edge.head, edge.left, edge.right]
    cdef uint64_t code = 0
    cdef int place
    cdef Item item
    for place in range(3):
        if items[place] != NONE:
            item = decoder.forest.items[items[place]]
            if item.label == GLUE:
                code = mix(mix(code, NONE), items[place])
            else:
                code = mix(mix(code, decoder.unsplit[item.label]), item.span)
    return code


cdef int most_probable_derivation(
    Decoder self, Sentence sentence, Derivation& tree
) except -1 nogil:
    self.model.expand(self.forest, sentence, 1, 0)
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
    self.find_bracket_gains()
    for index in range(self.forest.edges.size()):
        # Derivations with the same brackets tie, and the likelier should win.
        self.gains[index] += 1e-9 * self.forest.posterior[index]
    self.forest.maximize(self.gains.data())
    return self.forest.best_derivation(tree)


cdef int max_rule_sum(Decoder self, Sentence sentence, Derivation& tree) except -1 nogil:
    self.find_rule_posteriors()
    self.forest.maximize(self.gains.data())
    return self.forest.best_derivation(tree)


cdef int max_rule_product(Decoder self, Sentence sentence, Derivation& tree) except -1 nogil:
    cdef size_t index
    cdef double* gains
    self.find_rule_posteriors()
    gains = self.gains.data()
    for index in range(self.gains.size()):
        gains[index] = log(fmax(gains[index], 1e-300))
    self.forest.maximize(gains)
    return self.forest.best_derivation(tree)


cdef int shortest_derivation(Decoder self, Sentence sentence, Derivation& tree) except -1 nogil:
    """The fewest fragments, and of those derivations the most probable (Bod 2000)."""
    cdef size_t index
    cdef const Edge* edge
    self.model.expand(self.forest, sentence, 1, FRAGMENT_COST)
    self.gains.clear()
    for index in range(self.model.derivations.edges.size()):
        edge = &self.model.derivations.edges[index]
        self.gains.push_back(
            log(fmax(edge.weight, 1e-300))
            - FRAGMENT_COST * (self.model.derivations.items[edge.head].label == SITE)
        )
    self.model.derivations.maximize(self.gains.data())
    self.model.derivations.best_derivation(tree)
    return self.model.project(tree)


cdef Objective find_objective(str name) except NULL:
    if name == "mpd":
        return most_probable_derivation
    if name == "mpp":
        return most_probable_parse
    if name == "mcp":
        return max_constituent_parse
    if name == "max-rule-sum":
        return max_rule_sum
    if name == "max-rule-product":
        return max_rule_product
    if name == "shortest":
        return shortest_derivation
    raise ValueError(f"unknown objective: {name}")
