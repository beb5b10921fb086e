"""From a chosen derivation of the forest to the user's tree."""

from ...trees.flat cimport FlatNode, add_node, link
from ..chart.forest cimport GLUE, NONE, Edge, Item
from ..input.sentence cimport Reading
from ..models.model cimport SITE
from .objectives cimport category_of

from ...trees import ROOT
from ...trees.marks import NO_MARKS


cdef class Analyser:
    def __init__(self, Decoder decoder, list labels, list marks, lexicon):
        """`labels` and `marks` are what a node gets for each label of the forest."""
        self.decoder, self.restricted, self.root = decoder, Forest(), len(labels)
        self.labels, self.marks = [*labels, ROOT], [*marks, NO_MARKS]
        self.entry_words, self.entry_counts = lexicon.known.word, lexicon.known.counts

    cdef int analyse(
        self, const Derivation& tree, Sentence sentence, Analysis* result
    ) except -1 nogil:
        """Sum over all derivations that have the brackets of this one, and find the best."""
        cdef Derivation best
        cdef vector[int32_t] fragment_of  # by item of the model's derivations
        cdef const Edge* edge
        cdef const Edge* refined
        cdef const Reading* reading
        cdef size_t place
        cdef int fragment
        self._restrict(tree)
        result.log_prob = self.decoder.model.total(self.restricted, sentence)
        self.decoder.model.derivations.viterbi()
        self.decoder.model.derivations.best_derivation(best)
        fragment_of.resize(self.decoder.model.derivations.items.size())
        result.edges.reserve(best.size())
        result.fragment.reserve(best.size())
        result.usages.reserve(best.size())
        for place in range(best.size()):
            edge = &self.decoder.model.derivations.edges[best[place]]
            refined = &self.restricted.edges[edge.rule] if edge.rule != NONE else NULL
            fragment = fragment_of[edge.head]
            if refined != NULL and refined.rule == GLUE:
                fragment = NONE
            elif self.decoder.model.derivations.items[edge.head].label == SITE:
                fragment = result.usages.size()
                if edge.left != NONE:
                    result.usages.push_back(self.decoder.model.usage(self.restricted, best, place))
                else:
                    reading = &sentence.readings[refined.rule]
                    result.usages.push_back(Usage(
                        self.entry_counts[reading.entry] if reading.entry != NONE else 0,
                        reading.probability,
                    ))
            if edge.left != NONE:
                fragment_of[edge.left] = fragment
            if edge.right != NONE:
                fragment_of[edge.right] = fragment
            if refined != NULL:
                result.edges.push_back(self.origin[edge.rule])
                result.fragment.push_back(fragment)
        return 0

    cdef int _restrict(self, const Derivation& tree) except -1 nogil:
        self.restricted.items = self.decoder.forest.items
        self.restricted.edges = self.decoder.forest.edges
        self.restricted.goal = self.decoder.forest.goal
        self.restricted.log_scale = self.decoder.forest.log_scale
        cdef vector[char] kept
        self.mark_same_tree(tree, kept)
        self.restricted.keep(kept)
        cdef size_t index
        self.origin.clear()
        for index in range(kept.size()):
            if kept[index]:
                self.origin.push_back(index)
        return 0

    cdef int mark_same_tree(self, const Derivation& tree, vector[char]& kept) except -1 nogil:
        """Mark the edges of all derivations with the brackets of this one."""
        return _mark_same_brackets(self.decoder, self.restricted, tree, kept)

    cdef int build(self, Analysis* analysis, Sentence sentence, Spans spans) except -1 nogil:
        """Fill the analysis's `tree` and `entries`."""
        cdef vector[int32_t] parents, attachments  # of the nodes still to come
        cdef const Edge* edge
        analysis.tree.nodes.reserve(analysis.edges.size() + 1)
        parents.reserve(analysis.edges.size() + 1)
        attachments.reserve(analysis.edges.size() + 1)
        cdef FlatNode* node = add_node(analysis.tree, self.root, NONE, NONE)
        cdef int parent, attachment, fragment, position, n_children
        cdef size_t index
        cdef Item item
        node.fragment = analysis.fragment[0]
        analysis.entries.resize(sentence.length)
        parents.push_back(0)
        attachments.push_back(NONE)
        for index in range(analysis.edges.size()):
            edge = &self.decoder.forest.edges[analysis.edges[index]]
            item, fragment = self.decoder.forest.items[edge.head], analysis.fragment[index]
            parent, attachment = parents.back(), attachments.back()
            parents.pop_back()
            attachments.pop_back()
            if index and category_of(self.decoder, edge.head) != NONE:
                position = spans.spans[item.span].first if edge.left == NONE else NONE
                node = add_node(analysis.tree, item.label, parent, position)
                node.confidence = self.decoder.confidence[edge.head]
                node.fragment, node.attachment = fragment, attachment
                parent = analysis.tree.nodes.size() - 1
                if position != NONE:
                    analysis.entries[position] = sentence.readings[edge.rule].entry
            n_children = (edge.left != NONE) + (edge.right != NONE)
            parents.resize(parents.size() + n_children, parent)
            attachments.resize(attachments.size() + n_children, fragment)
        return link(analysis.tree, sentence.length)


cdef int _mark_same_brackets(
    Decoder decoder, Forest forest, const Derivation& tree, vector[char]& kept
) except -1 nogil:
    cdef vector[int32_t] bracket, above, inside  # by item
    cdef const Edge* edge
    cdef int index, item, other, parent, n_items = forest.items.size()
    # `bracket` is the tree's own item for the same bracket, `above` the bracket over that.
    bracket.resize(n_items, NONE)
    above.resize(n_items, NONE)
    for index in range(<int>tree.size()):
        edge = &forest.edges[tree[index]]
        item = edge.head
        parent = item if category_of(decoder, item) != NONE or index == 0 else above[item]
        above[edge.left if edge.left != NONE else forest.goal] = parent
        above[edge.right if edge.right != NONE else forest.goal] = parent
        if parent != item:
            continue
        other = item
        while other > 0 and forest.items[other - 1].span == forest.items[item].span:
            other -= 1
        while other < n_items and forest.items[other].span == forest.items[item].span:
            if other == item or (
                category_of(decoder, other) == category_of(decoder, item) and bracket[other] == NONE
            ):
                bracket[other] = item
            other += 1
    # An edge fits if its children belong `inside` one bracket, and its head is that bracket
    # or an intermediate node.
    inside.resize(n_items, NONE)
    kept.resize(forest.edges.size())
    for index in range(<int>forest.edges.size()):
        edge = &forest.edges[index]
        parent = bracket[edge.head] if edge.left == NONE else inside[edge.left]
        if parent == NONE or (edge.right != NONE and inside[edge.right] != parent):
            continue
        if category_of(decoder, edge.head) == NONE:
            if edge.rule == GLUE and parent != forest.goal:
                continue
            kept[index], inside[edge.head] = True, parent
        elif bracket[edge.head] == parent:
            kept[index], inside[edge.head] = True, above[parent]
    # A split grammar can stack one category twice, and then no other derivation is found.
    for index in range(<int>tree.size()):
        kept[tree[index]] = True
    return 0
