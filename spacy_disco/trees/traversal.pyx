"""The loops over all nodes of a tree, which training runs dozens of times for each."""

cimport cython
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from .node cimport Node, blank_node, checked


@cython.final
cdef class Levels:
    """A tree's nodes by number, level by level, so that siblings are neighbours."""

    def __cinit__(self, root):
        cdef Node node
        self.nodes = top_down(root)
        self.first_child.reserve(len(self.nodes) + 1)
        self.first_child.push_back(1)
        for node in self.nodes:
            self.first_child.push_back(self.first_child.back() + len(node.children))

    cdef Node at(self, int number):
        return <Node>self.nodes[number]

    cdef int find_ranges(self) except -1:
        """Find the contiguous parts of each node."""
        cdef int node, index
        cdef Range part
        self.ranges.reserve(2 * len(self.nodes))
        self.first_range.resize(len(self.nodes))
        self.end_range.resize(len(self.nodes))
        for node in reversed(range(len(self.nodes))):
            self.first_range[node] = self.ranges.size()
            index = self.at(node).index
            if index >= 0:
                self.ranges.push_back(Range(index, index + 1, 0))
            self.gather(node)
            for index in range(<int>self.gathered.size()):
                part = self.gathered[index]
                if index and part.start == self.ranges.back().end:
                    self.ranges[self.ranges.size() - 1].end = part.end
                else:
                    self.ranges.push_back(part)
            self.end_range[node] = self.ranges.size()
        return 0

    cdef int gather(self, int node) except -1:
        """Put the parts of the node's children in `gathered`, from left to right."""
        cdef int child, part, first = self.first_child[node]
        self.gathered.clear()
        for child in range(first, self.first_child[node + 1]):
            for part in range(self.first_range[child], self.end_range[child]):
                self.gathered.push_back(
                    Range(self.ranges[part].start, self.ranges[part].end, child - first)
                )
        sort(self.gathered.begin(), self.gathered.end(), _starts_earlier)
        return 0


cdef bint _starts_earlier(Range first, Range second) noexcept nogil:
    return first.start < second.start


cpdef list top_down(root):
    """The nodes level by level, each of them checked."""
    cdef list nodes = [checked(root)]
    for node in nodes:
        for child in (<Node>node).children:
            nodes.append(checked(child))
    return nodes


def phrases_below(root):
    """The nodes that have children, level by level."""
    return [node for node in top_down(root) if (<Node>node).children]


def shared_below(root):
    """The nodes that have a secondary edge."""
    return [node for node in top_down(root) if (<Node>node).secondary]


@cython.boundscheck(True)
def leaves_below(root, int n_words):
    cdef list leaves = [root] * n_words
    cdef Py_ssize_t index
    cdef Node node
    for node in top_down(root):
        index = node.index
        if index >= 0:
            leaves[index] = node
    return leaves


def spans_below(root):
    cdef Levels levels = Levels(root)
    cdef list by_number = [None] * len(levels.nodes)
    cdef dict spans = {}
    cdef int number, child
    for number in reversed(range(len(by_number))):
        node = levels.at(number)
        index = node.index
        span = 1 << index if index >= 0 else 0
        for child in range(levels.first_child[number], levels.first_child[number + 1]):
            span |= by_number[child]
        spans[node] = by_number[number] = span
    return spans


def sort_below(root):
    """Put children in the order of their first words. Returns whether all nodes have words."""
    cdef Levels levels = Levels(root)
    cdef vector[int] first_word = vector[int](len(levels.nodes))
    cdef int number, child, start, end
    cdef bint is_sorted, have_words = True
    for number in reversed(range(len(levels.nodes))):
        start, end = levels.first_child[number], levels.first_child[number + 1]
        if start == end:
            first_word[number] = levels.at(number).index
            have_words &= first_word[number] >= 0
            continue
        first_word[number], is_sorted = first_word[start], True
        for child in range(start + 1, end):
            is_sorted &= first_word[child - 1] <= first_word[child]
            first_word[number] = min(first_word[number], first_word[child])
        if not is_sorted:
            order = sorted([(first_word[child], child) for child in range(start, end)])
            levels.nodes[number].children[:] = [levels.nodes[child] for _, child in order]
    return have_words


def copy_below(root):
    cdef Levels levels = Levels(root)
    cdef list copies = [None] * len(levels.nodes), shared = []
    cdef Node node, copy
    cdef int number
    for number in reversed(range(len(copies))):
        node = levels.at(number)
        copies[number] = copy = blank_node(Node)
        copy.children = copies[levels.first_child[number] : levels.first_child[number + 1]]
        copy.label, copy.index, copy.function = node.label, node.index, node.function
        copy.lemma, copy.morph, copy.secondary = node.lemma, node.morph, node.secondary
        copy.is_head, copy.marks, copy.confidence = node.is_head, node.marks, node.confidence
        copy.fragment, copy.attachment, copy.trace = node.fragment, node.attachment, node.trace
        if node.secondary:
            shared.append(copy)
    if shared:
        copy_of = dict(zip(levels.nodes, copies))
        for node in shared:
            node.secondary = tuple([(name, copy_of[parent]) for name, parent in node.secondary])
    return copies[0]


def ranges_below(root):
    """The nodes that have children, level by level, each with its parts as half-open ranges."""
    cdef Levels levels = Levels(root)
    cdef list found = []
    cdef int node, part
    levels.find_ranges()
    for node in range(len(levels.nodes)):
        if levels.first_child[node] < levels.first_child[node + 1]:
            ranges = [
                (levels.ranges[part].start, levels.ranges[part].end)
                for part in range(levels.first_range[node], levels.end_range[node])
            ]
            found.append((levels.nodes[node], ranges))
    return found


def discontinuous_below(root):
    """The nodes with a gap, each with its number of parts."""
    cdef Levels levels = Levels(root)
    cdef int node
    levels.find_ranges()
    return [
        (levels.nodes[node], levels.end_range[node] - levels.first_range[node])
        for node in range(len(levels.nodes))
        if levels.end_range[node] - levels.first_range[node] > 1
    ]
