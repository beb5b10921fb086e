"""One tree of a block at a time, unpacked for matching, and how its nodes stand to each other."""

cimport cython
from cpython.memoryview cimport PyMemoryView_GET_BUFFER

from .blocks import damaged

cdef enum:
    MAX_WORDS = 1 << 26


cdef Numbers numbers_of(view, Py_ssize_t size) except *:
    """The caller keeps the view alive. A negative size stands for any."""
    if not isinstance(view, memoryview) or (size >= 0 and len(view) != size):
        raise damaged("a column has the wrong length")
    cdef Py_buffer* buffer = PyMemoryView_GET_BUFFER(view)
    return Numbers(<const uint8_t*>buffer.buf, buffer.itemsize, len(view))


cdef int refuse_shape() except -1 nogil:
    with gil:
        raise damaged("some nodes make no tree")


@cython.final
cdef class OpenTree:
    """With `has_word_nodes` a tree is as Tregex sees its brackets: each word is a node under its
    tag, and a root that the reader added is left out."""

    def __cinit__(self, block, columns, bint has_word_nodes, bint skips_punctuation):
        self.block = block
        self.has_word_nodes, self.skips_punctuation = has_word_nodes, skips_punctuation
        self.n_words = numbers_of(block.column("n_words"), -1)
        self.parents = numbers_of(block.column("parent"), -1)
        self.n_trees, self.n_rows = self.n_words.size, self.parents.size
        self.starts = numbers_of(block.column("starts"), self.n_trees + 1)
        self.root_added = numbers_of(block.column("root_added"), self.n_trees)
        self.positions = numbers_of(block.column("position"), self.n_rows)
        if skips_punctuation:
            self.punctuation = numbers_of(block.column("punctuation"), self.n_rows)
        if "head_position" in columns:
            self.heads = numbers_of(block.column("head_position"), self.n_rows)
        if "edge_starts" in columns:
            self.edge_starts = numbers_of(block.column("edge_starts"), self.n_trees + 1)
            self.edge_children = numbers_of(block.column("edge_child"), -1)
            self.edge_parents = numbers_of(block.column("edge_parent"), self.edge_children.size)
            self.edge_functions = numbers_of(block.column("edge_function"), self.edge_children.size)

    cdef int select(self, size_t tree) except -1 nogil:
        """Find the rows of a tree."""
        if tree >= self.n_trees:
            with gil:
                raise IndexError(f"the block has no tree {tree}")
        self.first_row, self.end_row = read(self.starts, tree), read(self.starts, tree + 1)
        if not self.first_row <= self.end_row <= self.n_rows:
            refuse_shape()
        return 0

    cdef int open(self, size_t tree) except -1 nogil:
        """Unpack the tree that was selected."""
        cdef uint32_t position, n_words = read(self.n_words, tree)
        cdef int leaf
        if n_words > MAX_WORDS:
            refuse_shape()
        self.read_places(n_words, self.has_word_nodes and read(self.root_added, tree))
        self.measure()
        if self.skips_punctuation:
            self.ranks.assign(n_words + 1, 0)
            for position in range(n_words):
                leaf = self.leaves[position]
                self.ranks[position + 1] = self.ranks[position] + (
                    leaf < 0 or not self.places[leaf].is_skipped
                )
        if self.edge_starts.size:
            self.read_edges(tree)
        return 0

    cdef int read_places(self, int n_words, bint drops_root) except -1 nogil:
        cdef size_t node, row, n_nodes = self.end_row - self.first_row
        cdef uint32_t parent, position
        cdef int count = 0
        cdef Place* place
        self.places.resize(n_nodes << self.has_word_nodes)
        self.place_of_row.assign(n_nodes, -1)
        self.leaves.assign(n_words, -1)
        for node in range(<size_t>drops_root, n_nodes):
            row = self.first_row + node
            parent, position = read(self.parents, row), read(self.positions, row)
            if (node and parent >= node) or position > <uint32_t>n_words:
                refuse_shape()
            place = &self.places[count]
            place[0] = Place(
                row, self.place_of_row[parent] if node else -1, count + 1,
                n_words, 0, 0, 0, False, self.skips_punctuation,
            )
            if count and place.parent < 0:
                refuse_shape()
            self.place_of_row[node] = count
            count += 1
            if position:
                self.leaves[position - 1] = count - 1
                place.start, place.end = position - 1, position
                place.is_skipped = self.skips_punctuation and read(self.punctuation, row)
                if self.has_word_nodes:
                    place[1] = place[0]
                    place[1].parent, place[1].after, place[1].is_word = count - 1, count + 1, True
                    count += 1
        self.places.resize(count)
        return 0

    cdef void measure(self) noexcept nogil:
        """Punctuation that is passed over counts only in a node that has nothing else."""
        cdef Place* place
        cdef Place* parent
        cdef int at, size = self.places.size()
        for at in range(size - 1, 0, -1):
            place = &self.places[at]
            parent = &self.places[place.parent]
            parent.after = max(parent.after, place.after)
            if parent.is_skipped == place.is_skipped:
                parent.start = min(parent.start, place.start)
                parent.end = max(parent.end, place.end)
            elif parent.is_skipped:
                parent.start, parent.end, parent.is_skipped = place.start, place.end, False
        for at in range(1, size):
            place = &self.places[at]
            parent = &self.places[place.parent]
            if parent.is_skipped == place.is_skipped:
                parent.n_children += 1
                place.number = parent.n_children

    cdef int read_edges(self, size_t tree) except -1 nogil:
        cdef size_t edge, end = read(self.edge_starts, tree + 1)
        cdef uint32_t child, parent
        self.edges.clear()
        if end > self.edge_children.size:
            refuse_shape()
        for edge in range(read(self.edge_starts, tree), end):
            child, parent = read(self.edge_children, edge), read(self.edge_parents, edge)
            if max(child, parent) >= self.places.size():
                refuse_shape()
            self.edges.push_back(Edge(child, parent, read(self.edge_functions, edge)))
        return 0

    cdef int add_related(self, const Relation& relation, int a, vector[int]& found) except -1 nogil:
        """The places that stand so to `a`, top-down. Gives the number that were tried."""
        cdef Kind kind = relation.kind
        cdef int b = 0, end = self.places.size(), parent = self.places[a].parent
        cdef bint skips_subtrees = False
        cdef int n_tried = 0
        if kind == SAME:
            b, end = a, a + 1
        elif kind <= HEAD_CHILD and relation.is_converse:
            b, end = max(parent, 0), parent + 1
        elif kind <= LEAF and relation.is_converse:
            end = a
        elif kind <= LEAF:
            b, end, skips_subtrees = a + 1, self.places[a].after, kind <= HEAD_CHILD
        elif kind <= FOLLOWING_SISTER:
            b, end, skips_subtrees = parent + 1, self.places[parent].after if a else 0, True
        while b < end:
            if self.holds(relation, b, a) if relation.is_converse else self.holds(relation, a, b):
                found.push_back(b)
            b = self.places[b].after if skips_subtrees else b + 1
            n_tried += 1
        return n_tried

    cdef bint holds(self, const Relation& relation, int a, int b) noexcept nogil:
        cdef Kind kind = relation.kind
        cdef const Place* first = &self.places[a]
        cdef const Place* second = &self.places[b]
        cdef bint dominates = a < b < first.after
        cdef int between
        if kind <= HEAD_CHILD and second.parent != a or kind <= LEAF and not dominates:
            return False
        if SISTER <= kind <= FOLLOWING_SISTER and (a == b or first.parent != second.parent):
            return False
        if ADJACENT <= kind <= IN_GAP and (dominates or b <= a < second.after):
            return False
        if kind == NTH_CHILD:
            if relation.number > 0:
                return second.number == relation.number
            return second.number > 0 and second.number == first.n_children + 1 + relation.number
        if kind == ONLY_CHILD:
            return second.number == first.n_children == 1
        if kind == HEAD_CHILD or kind == HEAD_DESCENDANT:
            return read(self.heads, first.row) == read(self.heads, second.row)
        if kind == FIRST_DESCENDANT:
            return first.start == second.start
        if kind == LAST_DESCENDANT:
            return first.end == second.end
        if kind == LEAF:
            return second.after == b + 1 and self.is_nth_leaf(a, b, relation.number)
        if kind == NEXT_SISTER:
            between = first.after
            while between < b and self.places[between].is_skipped:
                between = self.places[between].after
            return between == b
        if kind == LATER_SISTER:
            return a < b
        if kind == ADJACENT or kind == ADJACENT_SISTER:
            if self.skips_punctuation and first.end < second.start:
                return self.ranks[first.end] == self.ranks[second.start]
            return first.end == second.start
        if kind == FOLLOWING or kind == FOLLOWING_SISTER:
            return first.end <= second.start
        if kind == IN_GAP:
            return first.start < second.start and second.end < first.end
        if kind == SAME_OR_CHILD:
            return a == b or second.parent == a
        return True

    cdef bint is_nth_leaf(self, int a, int b, int number) noexcept nogil:
        cdef int position, count = 0
        cdef int start = self.places[a].start, end = self.places[b].end
        if not number:
            return True
        if self.places[b].is_skipped != self.places[a].is_skipped:
            return False
        if number < 0:
            start, end = self.places[b].start, self.places[a].end
        for position in range(start, end):
            if self.has_word(a, position):
                count += self.places[self.leaves[position]].is_skipped == self.places[a].is_skipped
        return count == number or count == -number

    cdef bint has_word(self, int place, int position) noexcept nogil:
        if not 0 <= position < <int>self.leaves.size():
            return False
        return place <= self.leaves[position] < self.places[place].after
