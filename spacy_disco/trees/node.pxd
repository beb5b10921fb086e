# Compiled code reads and writes the slots of a `Node` in place, as a look-up by name would be
# slower than Python's own. The class stays a plain dataclass.

cdef extern from *:
    """
    // CPython lays slots out in alphabetical order.
    typedef struct {
        PyObject_HEAD
        PyObject *attachment, *children, *confidence, *fragment, *function, *index, *is_head,
            *label, *lemma, *marks, *morph, *secondary, *trace;
    } NodeObject;

    static inline int has_all_slots(NodeObject* node) {
        for (PyObject** slot = &node->attachment; slot <= &node->trace; ++slot)
            if (!*slot) return 0;
        return 1;
    }

    static inline PyObject* blank_node(PyObject* type) {
        NodeObject* node = (NodeObject*)PyType_GenericAlloc((PyTypeObject*)type, 0);
        if (!node) return NULL;
        for (PyObject** slot = &node->attachment; slot <= &node->trace; ++slot)
            *slot = Py_NewRef(Py_None);
        return (PyObject*)node;
    }
    """
    ctypedef class spacy_disco.trees.node.Node [object NodeObject, check_size error]:
        cdef object attachment, children, confidence, fragment, function, index, is_head
        cdef object label, lemma, marks, morph, secondary, trace

    bint has_all_slots(Node node)
    Node blank_node(object type)


cdef inline Node checked(node):
    """Whatever comes from Python passes here before its slots are touched."""
    if not isinstance(node, Node) or not has_all_slots(<Node>node):
        raise TypeError(f"expected a Node with all its fields, found {type(node).__name__}")
    return <Node>node


cdef inline Node new_node(label, list children, index, marks):
    """The other fields have their defaults."""
    cdef Node node = blank_node(Node)
    node.label, node.children, node.index, node.marks = label, children, index, marks
    node.secondary, node.is_head = (), False
    return node
