"""What the cascade asks of a parser."""


cdef class ForestBuilder:
    def __init__(self, RuleIndex rules, int64_t max_edges):
        self.rules, self.max_edges = rules, max_edges
        self.spans, self.forest = Spans(), Forest()

    cdef int parse(self, Sentence sentence, Whitelist* whitelist, double threshold) except -1 nogil:
        """Build the forest, and return the `Outcome`."""
        raise NotImplementedError

    cdef int cover(self, Sentence sentence) except -1 nogil:
        """After `parse` has failed, make the goal any sequence of pieces, if there is one."""
        raise NotImplementedError
