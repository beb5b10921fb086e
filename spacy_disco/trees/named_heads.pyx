"""The heads that a treebank names with its function labels."""

from .node cimport Node
from .traversal cimport top_down

# Negra gives this function to article, adjective and noun alike, so the labels must decide.
cdef str KERNEL = "NK"


def count_named_heads(trees, rules):
    """How often each label has these labels as its children, with the head at this place."""
    cdef tuple functions = tuple(rules.functions)
    cdef dict counts = {}
    cdef Node node
    cdef int head
    for tree in trees:
        for node in top_down(tree.root):
            if len(node.children) > 1 and (head := _named_head(node, functions, rules)) >= 0:
                key = node.label, tuple([(<Node>child).label for child in node.children]), head
                counts[key] = counts.get(key, 0) + 1
    return counts


def mark_heads(tree, rules):
    """Where no function names the head, the rules guess."""
    cdef tuple functions = tuple(rules.functions)
    cdef dict table = rules.table
    cdef list nodes = top_down(tree.root)
    cdef Node node
    cdef int head
    for node in nodes:
        node.is_head = False
    for node in nodes:
        if node.children:
            head = 0
            if len(node.children) > 1:
                head = -1
                if node is not nodes[0] and node.label not in table:
                    head = _named_head(node, functions, rules)
            node.children[rules.guess(node, tree) if head < 0 else head].is_head = True


cdef int _named_head(Node node, tuple functions, rules) except -2:
    """Its place among the children, or -1."""
    cdef Node child
    cdef int place
    for function in functions:
        if function is None and [each.function for each in node.children].count(None) != 1:
            continue
        for place, child in enumerate(node.children):
            if child.function == function:
                return _best_kernel(node, rules) if function == KERNEL else place
    return -1


cdef int _best_kernel(Node node, rules) except -1:
    places = enumerate(node.children)
    return min([(rules.rank(child), at) for at, child in places if child.function == KERNEL])[1]
