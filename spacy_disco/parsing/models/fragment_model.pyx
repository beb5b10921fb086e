"""A tree-substitution grammar, scored over the forest of the treebank grammar.

A state is a production over two smaller states or substitution sites. At each edge, the states
that are alive at the children are joined into those of the parent; a state that is a whole
fragment also adds its weight to the parent as a site. The derivations and their probabilities are
those of the flattened grammar of van Cranenburgh and Bod (2013), without its nonterminals.

A state is kept alive only if some edge above could use it, so few are. What takes the time is
waiting for memory, and so the joins of many edges are proposed before any is looked up.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp cimport bool
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..._util.bits cimport prefetch_line
from ..._util.interrupts cimport check_interrupt
from ..chart.forest cimport GLUE, NONE, Derivation, Edge, Forest, Item
from .fragment_index cimport (
    FragmentIndex, Key, State, code_of, filter_word, find_state, home_of, may_have,
)
from .model cimport SITE, Model, Usage
from ..input.sentence cimport Reading, Sentence, piece_weight

cdef enum:
    N_CHAINS = 256

# More than this many lines would leave the cache again before they are read.
cdef size_t MOST_JOINS = 256
# The budget is in edges, and trying a join takes far less time than an edge.
cdef int TRIES_PER_EDGE = 64, TRIES_PER_CHECK = 1 << 16


# A state at an item of the forest. The first at each item is the site.
cdef struct Live:
    uint64_t roles
    double weight
    int32_t state
    int32_t item  # of the derivations
    int32_t next  # in its chain


cdef struct Refined:
    uint64_t roles  # those that edges above give the item
    int32_t first_live
    int32_t last_live  # 0 until all its edges are done


cdef struct Child:
    int32_t state
    int32_t item


cdef struct Join:
    uint64_t code
    uint64_t rank  # among the joins of its edge
    Key key
    int32_t origin  # the edge
    int32_t left  # items of the derivations
    int32_t right


cdef bool _precedes(const Join& first, const Join& second) noexcept nogil:
    if first.origin != second.origin:
        return first.origin < second.origin
    return first.rank < second.rank


@cython.final
cdef class FragmentModel(Model):
    cdef FragmentIndex index
    cdef vector[Refined] refined  # by item of the forest
    cdef vector[Live] live
    cdef vector[int32_t] chains  # by a state's low bits: the last such in `live`
    cdef vector[Child] lefts, rights
    cdef vector[Join] joins
    cdef size_t n_joins  # the rest of them is room
    cdef int64_t tries
    cdef bint has_ties  # whether derivations are compared, and not just summed
    cdef bint names_fragments  # whether each gets an item, even where nothing above can use it

    def __init__(self, FragmentIndex index):
        self.index = index

    cdef int expand(self, Forest forest, Sentence sentence, int k, double cost) except -1 nogil:
        cdef int last, first = 0
        cdef int64_t work, next_check = TRIES_PER_CHECK
        self.has_ties, self.names_fragments, self.tries = k > 0, k == 1, 0
        self.derivations.clear()
        self.live.clear()
        self.chains.assign(<size_t>N_CHAINS, NONE)
        self._find_roles(forest, sentence)
        while first < <int>forest.edges.size():
            last = self._propose(forest, first)
            if self.has_ties:
                self._rank_joins()
            self._refine(forest, sentence, first, last)
            first = last
            work = self.tries + TRIES_PER_EDGE * self.derivations.edges.size()
            if k == 0 and work > TRIES_PER_EDGE * self.max_edges:
                return 0
            if work > next_check:
                next_check = work + TRIES_PER_CHECK
                check_interrupt()
        self.derivations.goal = self._site(forest.goal)
        return 0

    cdef Usage usage(
        self, Forest forest, const Derivation& derivation, size_t place
    ) noexcept nogil:
        cdef int state = (
            self.derivations.items[self.derivations.edges[derivation[place]].left].label
        )
        return Usage(self.index.counts[state], self.index.weights[state])

    cdef int _find_roles(self, Forest forest, Sentence sentence) except -1 nogil:
        cdef Edge edge
        self.refined.assign(forest.items.size(), Refined(0, NONE, 0))
        for edge in forest.edges:
            if edge.left == NONE:
                prefetch_line(self.index.word_roles.data() + sentence.readings[edge.rule].entry)
            elif edge.rule != GLUE:
                self.refined[edge.left].roles |= self.index.role_bit[2 * edge.rule]
                if edge.right != NONE:
                    self.refined[edge.right].roles |= self.index.role_bit[2 * edge.rule + 1]
        return 0

    cdef int _propose(self, Forest forest, int origin) except -1 nogil:
        """List the joins of this edge and the next ones, and return the first that must wait."""
        cdef const Edge* edge
        cdef size_t number, size = 0
        self.n_joins = 0
        while origin < <int>forest.edges.size() and self.n_joins < MOST_JOINS:
            edge = &forest.edges[origin]
            if not (self._is_done(edge.left) and self._is_done(edge.right)):
                break
            if edge.left != NONE and edge.rule != GLUE:
                self._propose_at(origin, edge)
            origin += 1
        for number in range(self.n_joins):
            if may_have(self.index, self.joins[number].code):
                prefetch_line(home_of(self.index, self.joins[number].code))
                self.joins[size] = self.joins[number]
                size += 1
        self.n_joins = size
        return origin

    cdef int _propose_at(self, int origin, const Edge* edge) except -1 nogil:
        cdef size_t n_lefts = self._list_children(edge.left, 2 * edge.rule, self.lefts)
        cdef size_t n_rights = self._list_children(edge.right, 2 * edge.rule + 1, self.rights)
        cdef size_t size = self.n_joins
        cdef Child left, right
        cdef uint64_t code
        cdef Key key
        for left in self.lefts.data()[:n_lefts]:
            if self.joins.size() < size + n_rights:
                self.joins.resize(2 * (size + n_rights))
            for right in self.rights.data()[:n_rights]:
                key = Key(edge.rule, left.state, right.state)
                code = code_of(key)
                self.joins[size] = Join(code, 0, key, origin, left.item, right.item)
                size += 1
                prefetch_line(filter_word(self.index, code))
        self.n_joins = size
        self.tries += n_lefts * n_rights
        return 0

    cdef inline int _list_children(self, int item, int role, vector[Child]& found) except -1 nogil:
        """Put first the states at an item that may have this role, and return their number."""
        cdef uint64_t bit = self.index.role_bit[role]
        cdef int place, first = 0, last = 0, size = 0
        if item != NONE:
            first, last = self.refined[item].first_live, self.refined[item].last_live
        if <int>found.size() <= last - first:
            found.resize(2 * (last - first) + 1)
        found[0] = Child(SITE, NONE)
        for place in range(first, last):
            found[size] = Child(self.live[place].state, self.live[place].item)
            size += self.live[place].roles & bit != 0
        self.tries += last - first
        return max(size, 1)

    cdef void _rank_joins(self) noexcept nogil:
        """Of equally likely derivations the first wins, and a model must keep showing that one.

        The bare rule comes first, then the joins whose rarer child is the left, then the others.
        """
        cdef const State* state
        cdef Join* join
        cdef size_t number
        cdef uint64_t side, child
        for number in range(self.n_joins):
            join = &self.joins[number]
            state = find_state(self.index, join.key, join.code)
            if state.key.rule == NONE or join.key.left == join.key.right == SITE:
                continue
            side = join.key.left == SITE or (
                join.key.right != SITE and self.index.is_right_rarer[state.number] != 0
            )
            child = join.right if side else join.left
            join.rank = (1 + side) << 62 | child << 31 | <uint64_t>state.number
        sort(self.joins.begin(), self.joins.begin() + self.n_joins, &_precedes)

    cdef int _refine(self, Forest forest, Sentence sentence, int first, int last) except -1 nogil:
        """Derive the states of these edges, whose joins are listed."""
        cdef const Join* join = self.joins.data()
        cdef const Join* last_join = join + self.n_joins
        cdef const Edge* edge
        cdef Refined* head
        cdef int origin
        for origin in range(first, last):
            edge = &forest.edges[origin]
            head = &self.refined[edge.head]
            if head.first_live == NONE:
                head.first_live = self._add_live(edge.head, SITE, ~0ULL, 0)
            if edge.left == NONE:
                self._read_word(origin, edge.head, &sentence.readings[edge.rule])
            elif edge.rule == GLUE:
                self.derivations.edges.push_back(Edge(
                    self._site(edge.head), self._site(edge.left), self._site(edge.right), origin,
                    piece_weight(),
                ))
            while join < last_join and join.origin == origin:
                self._derive(edge.head, join)
                join += 1
            if origin + 1 == <int>forest.edges.size() or edge[1].head != edge.head:
                self._close(head)
        return 0

    cdef int _read_word(self, int origin, int tag, const Reading* reading) except -1 nogil:
        cdef int place
        self.derivations.edges.push_back(
            Edge(self._site(tag), NONE, NONE, origin, reading.probability)
        )
        if reading.entry == NONE:
            return 0
        cdef uint64_t roles = self.index.word_roles[reading.entry]
        if roles & self.refined[tag].roles:
            place = self._add_live(tag, self.index.n_rules + reading.entry, roles, 0)
            self.derivations.edges.push_back(
                Edge(self.live[place].item, NONE, NONE, origin, reading.share)
            )
        return 0

    cdef inline int _derive(self, int item, const Join* join) except -1 nogil:
        cdef const State* state = find_state(self.index, join.key, join.code)
        cdef const Refined* head = &self.refined[item]
        cdef Edge edge = Edge(self._site(item), join.left, join.right, join.origin, state.weight)
        cdef int place
        if state.key.rule == NONE:
            return 0
        if state.roles & head.roles or self.names_fragments:
            place = self.chains[state.number & (N_CHAINS - 1)]
            while place > head.first_live and self.live[place].state != state.number:
                place = self.live[place].next
            if place <= head.first_live:
                place = self._add_live(item, state.number, state.roles, state.weight)
            edge.head, edge.weight = self.live[place].item, 1
        if edge.weight > 0:
            self.derivations.edges.push_back(edge)
        return 0

    cdef int _close(self, Refined* head) except -1 nogil:
        """Let each fragment that is alive at the item end there."""
        cdef int place, site = self.live[head.first_live].item
        head.last_live = self.live.size()
        for place in range(head.first_live + 1, head.last_live):
            if self.live[place].weight > 0:
                self.derivations.edges.push_back(
                    Edge(site, self.live[place].item, NONE, NONE, self.live[place].weight)
                )
        return 0

    cdef inline int _add_live(
        self, int item, int state, uint64_t roles, double weight
    ) except -1 nogil:
        """Give a state at an item its own item, and return its place in `live`."""
        cdef int32_t* chain = &self.chains[state & (N_CHAINS - 1)]
        self.live.push_back(Live(roles, weight, state, self.derivations.items.size(), chain[0]))
        self.derivations.items.push_back(Item(state, item))
        chain[0] = self.live.size() - 1
        return chain[0]

    cdef inline int _site(self, int item) noexcept nogil:
        return self.live[self.refined[item].first_live].item if item != NONE else NONE

    cdef inline bint _is_done(self, int item) noexcept nogil:
        return item == NONE or self.refined[item].last_live != 0
