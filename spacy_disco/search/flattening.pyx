"""Turning trees into the columns of a block."""

cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint32_t
from libcpp.vector cimport vector

from ..trees.node cimport Node, checked

from ..evaluation.labels import category
from ..treebanks.schemes.heads import with_heads
from ..treebanks.schemes.punctuation import is_punctuation
from ..trees.dependencies import head_words

SEPARATOR = b"\xff"  # No text has this byte in UTF-8.
CONFIDENCE_UNIT = 1e-9


def flatten(trees, names):
    """The columns with these names and those of the trees' shape, and the tables of strings."""
    cdef Flattener flattener = Flattener(names)
    for tree in trees:
        flattener.add(tree)
    return flattener.finish()


def confidence_number(double confidence):
    """A confidence as its column has it, where 0 stands for none."""
    return round(min(max(confidence, 0.0), 2.0) / CONFIDENCE_UNIT) + 1


@cython.final
cdef class Column:
    cdef vector[uint32_t] numbers
    cdef dict strings

    cdef int add(self, uint32_t number) except -1:
        self.numbers.push_back(number)
        return 0

    cdef int add_text(self, text) except -1:
        if text is None:
            return self.add(0)
        return self.add(self.strings.setdefault(text, len(self.strings) + 1))

    cdef object narrowed(self):
        """The numbers, each in as few bytes as the greatest needs."""
        cdef uint32_t number, bits = 0
        cdef size_t size = self.numbers.size()
        cdef vector[uint8_t] small
        cdef vector[uint16_t] medium
        for number in self.numbers:
            bits |= number
        if bits >> 16:
            return memoryview((<char*>self.numbers.data())[:4 * size]).cast("I")
        if bits >> 8:
            medium.assign(self.numbers.begin(), self.numbers.end())
            return memoryview((<char*>medium.data())[:2 * size]).cast("H")
        small.assign(self.numbers.begin(), self.numbers.end())
        return memoryview((<char*>small.data())[:size] if size else b"")

    cdef bytes table(self):
        cdef list texts = [(<str?>text).encode("utf-8", "surrogatepass") for text in self.strings]
        return SEPARATOR.join([b"", *texts, b""])


@cython.final
cdef class Flattener:
    cdef dict columns
    # The rest is about the tree at hand, whose nodes are numbered top-down.
    cdef list nodes, words
    cdef vector[int] parents, after, leaves
    cdef vector[uint8_t] is_punctuation

    def __cinit__(self, names):
        self.columns = {}
        for name in ("starts", "n_words", "root_added", "parent", "position", *names):
            column = self.columns[name] = Column()
            (<Column>column).strings = {}
        for name in ("starts", "edge_starts"):
            if name in self.columns:
                self.column(name).add(0)

    cdef Column column(self, str name):
        return self.columns.get(name)

    cdef tuple finish(self):
        cdef Column column
        numbers = {name: column.narrowed() for name, column in self.columns.items()}
        tables = {name: column.table() for name, column in self.columns.items() if column.strings}
        return numbers, tables

    cdef int add(self, tree) except -1:
        self.nodes, self.words = [], list(tree.words)
        if self.words:
            self.add_shape(tree.root)
            self.add_texts()
            self.add_numbers()
            if "head" in self.columns or "head_position" in self.columns:
                self.add_heads(tree)
        if "edge_starts" in self.columns:
            self.add_edges()
        self.column("starts").add(self.column("parent").numbers.size())
        self.column("n_words").add(len(self.words))
        self.column("root_added").add(bool(tree.root_added) and len(tree.root.children) == 1)
        return 0

    cdef int add_shape(self, root) except -1:
        cdef Column parent = self.column("parent"), position = self.column("position")
        cdef list stack = [root]
        cdef vector[int] above = [0]
        cdef Node node
        cdef int index, number
        self.parents.clear()
        self.after.clear()
        self.leaves.assign(len(self.words), -1)
        while stack:
            node, number = checked(stack.pop()), len(self.nodes)
            self.nodes.append(node)
            self.parents.push_back(above.back())
            self.after.push_back(number + 1)
            above.pop_back()
            index = max(<int>node.index, -1)
            if index >= len(self.words):
                raise IndexError(f"the tree has no word {index} for its leaf {node.label}")
            if index >= 0:
                self.leaves[index] = number
            parent.add(self.parents.back())
            position.add(index + 1)
            for child in reversed(<list?>node.children):
                stack.append(child)
                above.push_back(number)
        for number in range(len(self.nodes) - 1, 0, -1):
            index = self.parents[number]
            self.after[index] = max(self.after[index], self.after[number])
        return 0

    cdef int add_texts(self) except -1:
        cdef Column label = self.column("label"), function = self.column("function")
        cdef Column full_label = self.column("full_label"), word = self.column("word")
        cdef Column lemma = self.column("lemma"), morph = self.column("morph")
        cdef Node node
        cdef int index
        for node in self.nodes:
            index = node.index
            if label is not None:
                label.add_text(node.label)
            if function is not None:
                function.add_text(node.function if index >= 0 else _function(node))
            if full_label is not None:
                full_label.add_text(node.label if index >= 0 else _full_label(node))
            if word is not None:
                word.add_text(self.words[index] if index >= 0 else None)
            if lemma is not None:
                lemma.add_text(node.lemma)
            if morph is not None:
                morph.add_text(node.morph)
        return 0

    cdef int add_numbers(self) except -1:
        cdef Column children = self.column("children"), confidence = self.column("confidence")
        cdef Column punctuation = self.column("punctuation")
        cdef Node node
        cdef bint is_mark, is_wanted = punctuation is not None or "gaps" in self.columns
        self.is_punctuation.clear()
        for node in self.nodes:
            if children is not None:
                children.add(len(node.children))
            if confidence is not None:
                confidence.add(0 if node.confidence is None else confidence_number(node.confidence))
            is_mark = is_wanted and node.index >= 0
            is_mark = is_mark and is_punctuation(self.words[node.index], node.label)
            self.is_punctuation.push_back(is_mark)
            if punctuation is not None:
                punctuation.add(is_mark)
        if "length" in self.columns:
            self.add_lengths()
        if "spans" in self.columns:
            for parts in self.count_parts(False):
                self.column("spans").add(parts)
        if "gaps" in self.columns:
            # As in the evaluation, punctuation makes no gap: many treebanks leave it unattached.
            for parts in self.count_parts(True):
                self.column("gaps").add(max(parts - 1, 0))
        return 0

    cdef int add_lengths(self) except -1:
        cdef Column column = self.column("length")
        cdef vector[int] lengths = vector[int](len(self.nodes))
        cdef int number
        for number in self.leaves:
            if number >= 0:
                lengths[number] = 1
        for number in range(len(self.nodes) - 1, 0, -1):
            lengths[self.parents[number]] += lengths[number]
        for number in lengths:
            column.add(number)
        return 0

    cdef vector[int] count_parts(self, bint skips_punctuation):
        """A word starts a part of each node above it that lacks the word before."""
        cdef vector[int] parts = vector[int](len(self.nodes))
        cdef int leaf, node, previous = -1
        for leaf in self.leaves:
            if leaf >= 0 and skips_punctuation and self.is_punctuation[leaf]:
                continue
            node = leaf
            while node >= 0 and not node <= previous < self.after[node]:
                parts[node] += 1
                node = self.parents[node] if node else -1
            previous = leaf
        return parts

    cdef int add_heads(self, tree) except -1:
        cdef Column head = self.column("head"), position = self.column("head_position")
        marked = with_heads(tree)
        heads = head_words(marked)
        for node in marked.root.walk():
            if head is not None:
                head.add_text(self.words[heads[node]])
            if position is not None:
                position.add(heads[node])
        return 0

    cdef int add_edges(self) except -1:
        cdef Node node
        cdef dict numbers = None
        for child, node in enumerate(self.nodes):
            for function, parent in node.secondary:
                numbers = numbers or {each: number for number, each in enumerate(self.nodes)}
                if parent in numbers:
                    self.column("edge_child").add(child)
                    self.column("edge_parent").add(numbers[parent])
                    self.column("edge_function").add_text(function)
        return self.column("edge_starts").add(self.column("edge_child").numbers.size())


cdef object _function(Node phrase):
    """Discbracket leaves the function of `NP-SBJ` in the label."""
    if phrase.function:
        return phrase.function
    return phrase.label[len(category(phrase.label)):].removeprefix("-") or None


cdef object _full_label(Node phrase):
    """As Penn brackets have it: `NP-SBJ`, or `NP=2`."""
    if not phrase.function:
        return phrase.label
    return phrase.label + ("" if phrase.function.startswith("=") else "-") + phrase.function
