"""A finished parse, which becomes a Doc's record without ever being `Node`s."""

cimport cython
from libc.math cimport isnan

from ...trees.flat cimport ABSENT, FlatNode
from ..models.model cimport Usage

from ...trees.records import FORMAT_VERSION, decode


@cython.final
cdef class Parse:
    def record(self, words):
        """What `trees.records.encode` would make of its tree.

        The columns are tuples, which Python's cycle collector looks at only once.
        """
        cdef list names = self.analyser.labels
        cdef tuple functions = self.labeller.labels
        cdef list label = [], shape = [], is_head = [], function = [], confidence = []
        cdef list fragment = [], attachment = []
        cdef const FlatNode* node
        cdef int number
        cdef Usage usage
        for number in self.analysis.tree.preorder:
            node = &self.analysis.tree.nodes[number]
            label.append(names[node.label])
            shape.append(-node.n_children or node.position)
            is_head.append(node.is_head)
            function.append(functions[node.function])
            confidence.append(None if node.confidence == ABSENT else node.confidence)
            fragment.append(None if node.fragment == ABSENT else node.fragment)
            attachment.append(None if node.attachment == ABSENT else node.attachment)
        has_phrases = len(label) > len(words) + 1
        record = {
            "version": FORMAT_VERSION, "label": tuple(label), "shape": tuple(shape),
            "is_head": tuple(is_head), "confidence": tuple(confidence),
            "status": "full" if self.is_whole else "partial" if has_phrases else "flat",
        }
        if len(functions) > 1:
            record["function"] = tuple(function)
        if self.log_total is not None:
            record["sentence_log_prob"] = self.log_total
        if not self.analysis.entries.empty():
            record["signatures"] = _signatures(self, words)
        if isnan(self.analysis.log_prob):
            return record
        record["log_prob"] = self.analysis.log_prob
        if not self.analysis.entries.empty():
            record["fragment"], record["attachment"] = tuple(fragment), tuple(attachment)
            record["usages"] = [(usage.count, usage.probability) for usage in self.analysis.usages]
        return record

    def tree(self, words):
        """With the marks that the parts of a split phrase need to be merged."""
        tree, marks = decode(self.record(words), words), self.analyser.marks
        if len(marks) == len(self.analyser.labels):
            for node, number in zip(tree.root.walk(), self.analysis.tree.preorder):
                node.marks = marks[self.analysis.tree.nodes[number].label]
        return tree


cdef list _signatures(Parse parse, words):
    cdef list names = parse.analyser.entry_words, found = []
    cdef int position, entry
    for position in range(<int>parse.analysis.entries.size()):
        entry = parse.analysis.entries[position]
        if entry != ABSENT and names[entry] != words[position]:
            found.append((position, names[entry]))
    return found
