"""Evaluating a derivation of a hybrid grammar, in time linear in its size."""

cimport cython


# Subtrees, linked through their roots, so that two sequences are joined in one step.
cdef struct Sequence:
    int32_t first
    int32_t last


@cython.final
cdef class Programs:
    def __init__(self, sdcp, tags):
        """`tags` has the label of each tag symbol."""
        categories = {tag: n for n, tag in enumerate(dict.fromkeys(tags), len(sdcp.labels))}
        self.names = [*sdcp.labels, *categories]
        self.tag_category = [categories[tag] for tag in tags]
        self.rank = sdcp.rank.tolist()
        self.pass_on = Step(VARIABLE, 0)
        for category, number in zip(sdcp.category.tolist(), sdcp.number.tolist()):
            self.steps.push_back(Step(category, number))
        cdef vector[int32_t] first_step = sdcp.first_step.tolist()
        cdef const Step* steps = self.steps.data()
        cdef int program
        for program in sdcp.program.tolist():
            self.programs.push_back(
                Program(steps + first_step[program], steps + first_step[program + 1])
            )

    cdef int evaluate(
        self, Forest forest, const Derivation& derivation, Sentence sentence, vector[Built]& nodes
    ) except -1 nogil:
        """List the nodes as the edges build them, from the last edge to the first."""
        cdef vector[Sequence] arguments  # those of a finished edge lie here last first
        cdef vector[Sequence] stack
        cdef vector[int32_t] following  # by node
        cdef const Edge* edge
        cdef Program program
        cdef size_t place
        nodes.clear()
        for place in reversed(range(derivation.size())):
            edge = &forest.edges[derivation[place]]
            if edge.left == NONE:
                arguments.push_back(Sequence(nodes.size(), nodes.size()))
                following.push_back(NONE)
                nodes.push_back(Built(
                    self.tag_category[forest.items[edge.head].label], NONE,
                    sentence.position[edge.rule],
                ))
                continue
            program = program_of(self, forest, edge)
            while program.begin != program.end:
                if program.begin.category == VARIABLE:
                    stack.push_back(arguments[arguments.size() - 1 - program.begin.number])
                else:
                    _build(program.begin[0], stack, following, nodes)
                program.begin += 1
            arguments.resize(
                arguments.size()
                - rank_of(self, forest, edge.left) - rank_of(self, forest, edge.right)
            )
            while not stack.empty():
                arguments.push_back(stack.back())
                stack.pop_back()
        return 0


cdef int _build(
    Step step, vector[Sequence]& stack, vector[int32_t]& following, vector[Built]& nodes
) except -1 nogil:
    cdef Sequence joined = stack.back()
    cdef int child
    for _ in range(step.number - 1):
        stack.pop_back()
        following[stack.back().last] = joined.first
        joined.first = stack.back().first
    if step.category != SEQUENCE:
        child = joined.first
        while child != NONE:
            nodes[child].parent = nodes.size()
            child = following[child]
        joined = Sequence(nodes.size(), nodes.size())
        following.push_back(NONE)
        nodes.push_back(Built(step.category, NONE, NONE))
    stack[stack.size() - 1] = joined
    return 0
