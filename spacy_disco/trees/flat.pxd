# A tree as an array, which compiled code can build and label without the GIL.
#
# The root comes first. The other nodes may be added in any order, each with its parent.

from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

cdef enum:
    ABSENT = -1


cdef struct FlatNode:
    int32_t label  # in a table that comes with the tree
    int32_t parent
    int32_t position  # ABSENT for a phrase
    int32_t fragment, attachment
    double confidence  # or ABSENT
    # `link` fills these.
    int32_t first_child, last_child, next_sibling, n_children
    # The labeller fills these.
    int32_t function
    bint is_head


cdef struct FlatTree:
    vector[FlatNode] nodes
    vector[int32_t] preorder


# What the labeller knows of a word.
cdef struct Spelling:
    uint64_t lower_case  # a hash
    bint has_letters  # or digits


cdef inline FlatNode* add_node(
    FlatTree& tree, int label, int parent, int position
) except NULL nogil:
    tree.nodes.push_back(FlatNode(
        label, parent, position, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT, 0, 0, False
    ))
    return &tree.nodes.back()


cdef inline void append_child(FlatNode* nodes, int child) noexcept nogil:
    cdef FlatNode* parent = &nodes[nodes[child].parent]
    if parent.n_children:
        nodes[parent.last_child].next_sibling = child
    else:
        parent.first_child = child
    parent.last_child = child
    parent.n_children += 1


cdef inline int link(FlatTree& tree, int n_words) except -1 nogil:
    """Give each node its children, in the order of their first words."""
    cdef vector[int32_t] leaves = vector[int32_t](n_words)
    cdef FlatNode* nodes = tree.nodes.data()
    cdef int node
    for node in range(<int>tree.nodes.size()):
        if nodes[node].position != ABSENT:
            leaves[nodes[node].position] = node
    for node in leaves:
        while node:
            append_child(nodes, node)
            node = nodes[node].parent if nodes[nodes[node].parent].n_children == 1 else 0
    return find_preorder(tree)


cdef inline int find_preorder(FlatTree& tree) except -1 nogil:
    cdef const FlatNode* nodes = tree.nodes.data()
    cdef int node = 0
    tree.preorder.reserve(tree.nodes.size())
    while node != ABSENT:
        tree.preorder.push_back(node)
        if nodes[node].n_children:
            node = nodes[node].first_child
            continue
        while node and nodes[node].next_sibling == ABSENT:
            node = nodes[node].parent
        node = nodes[node].next_sibling
    return 0
