"""The inverse of `traces.py`: displaced phrases go back to where the Penn Treebank has them.

A parsed tree has no traces, and may have no functions. So a displaced phrase is known by the gap
that it leaves, or where it leaves none, by a shape that the treebank's guidelines do not allow.
"""

from collections.abc import Collection, Iterable
from itertools import takewhile

from ...trees import Node, Tree
from ...trees.heads import CONJUNCTION, HeadRules
from ...trees.moving import Mover
from ...trees.tree import components
from .penn import COLLINS
from .punctuation import is_mark
from .shared import shared_phrase
from .traces import SURROUNDING

PENN_HEADS = HeadRules(table=COLLINS)

_WH_CLAUSES = frozenset({"SBAR", "SBARQ"})
_CLAUSES = _WH_CLAUSES | {"S", "SINV", "SQ", "FRAG"}
_VERBAL = _CLAUSES | {"VP"}
_MODIFIED = frozenset({"NP", "NML", "ADJP", "ADVP", "QP"})
_FINITE = frozenset({"VBD", "VBP", "VBZ", "MD"})


def restore_displaced(tree: Tree) -> Tree:
    """Undo the reattachment of all types of trace, in place. No phrase has a gap afterwards."""
    _Restoration(tree).run()
    return tree


class _Restoration(Mover):
    def __init__(self, tree: Tree) -> None:
        super().__init__(tree)
        words = (leaf for leaf in self.leaves if not is_mark(tree.words[leaf.index], leaf.label))
        self.words = sum(1 << leaf.index for leaf in words)
        """The positions that are not punctuation."""
        self.conjunctions = sum(self.spans[n] for n in self.leaves if n.label == CONJUNCTION)

    def run(self) -> None:
        for node in self.bottom_up():
            if node.label in _CLAUSES and self.parents[node].label in ("VP", "SBAR"):
                self._interrupt(node)
        self._front_wh_phrases()
        # An extraposed phrase may itself be the gap in a verb phrase, which must not be cut for it.
        for node in self.bottom_up():
            if node.label not in _VERBAL and not any(map(self.has_gap, node.children)):
                self._close_gaps(node)
        for node in self.bottom_up():
            self._close_gaps(node)
        # The rest stand right beside their trace.
        for node in self.bottom_up():
            if node.trace == "T" or "TPC" in (node.function or ""):
                self._front_topic(node)
            if node.label == "SINV":
                self._invert(node)
            elif node.label == "NP":
                self._free_expletive(node)
            shared = shared_phrase(node, self.tree)
            if shared is not None:
                self.move(shared, node)
        self._front_wh_phrases()  # In a faulty parse, one may have reached its clause only now.
        for node in self.spans:
            node.trace = None

    def _words(self, node: Node) -> int:
        return self.spans[node] & self.words

    def _opened_by(self, phrase: Node) -> list[Node]:
        """The ancestors that start with it, but for punctuation and *But*. The lowest is first."""
        earlier = self.words & ~self.conjunctions & ((1 << self.first(phrase)) - 1)
        return list(takewhile(lambda node: not self.spans[node] & earlier, self.ancestors(phrase)))

    def _interrupt(self, quotation: Node) -> None:
        """*The plan, they say, will work.* The reporting clause goes inside its quotation."""
        parent = self.parents[quotation]
        complement = parent if parent.label == "SBAR" else quotation
        report = _find({"PRN", *_WH_CLAUSES}, self.ancestors(complement))
        if self.parents[complement].label != "VP":
            return
        if report is None or report.label != "PRN":
            report = self._add_parenthesis(quotation)
        if report is None:
            return
        if self._words(report) == self._words(quotation):
            return
        extent = (2 << self.last(quotation)) - (1 << self.first(quotation))
        is_surrounded = not self._words(report) & ~extent
        if not (is_surrounded or self._is_whole_sentence(report, quotation)):
            return
        self.move(quotation, self.parents[report])
        for mark in self.leaves if is_surrounded else ():
            if self.has(report, mark.index) and not extent >> mark.index & 1:
                self.move(mark, quotation)
        before, after = self.first(report) - 1, self.last(report) + 1
        is_enclosed = self.has(quotation, before) and self.has(quotation, after)
        self.move(report, self.above(self.leaves[before], after) if is_enclosed else quotation)

    def _add_parenthesis(self, quotation: Node) -> Node | None:
        """A parser may have left out the PRN over a reporting clause that punctuation sets off."""
        clause = _find(("S", "SINV"), self.ancestors(quotation))
        own = self._words(clause) & ~self.spans[quotation] if clause else 0
        start, end = (own & -own).bit_length() - 1, own.bit_length()
        if clause is None or not self.first(quotation) < start < end <= self.last(quotation):
            return None
        edges = 1 << start - 1 | 1 << end
        is_one_run = self.words & (1 << end) - (1 << start) == own
        return self.wrap(clause, "PRN") if is_one_run and not self.words & edges else None

    def _is_whole_sentence(self, report: Node, quotation: Node) -> bool:
        """*You know, it works.* Here the parenthesis is at one end of its quotation."""
        if quotation.trace == SURROUNDING:
            return True
        is_bare = self.parents[quotation].children == [quotation]
        is_at_end = self.has(quotation, 0) or self.has(quotation, len(self.leaves) - 1)
        return is_bare and is_at_end and self.tree.root.children == [report]

    def _front_wh_phrases(self) -> None:
        for node in self.bottom_up():
            if _is_wh(node) and not self._is_modifier(node):
                self._front_wh(node)

    def _is_modifier(self, phrase: Node) -> bool:
        """As in *(NP (WHADJP how many) days)*, but not in *(NP (WHPP of which) (NP five))*."""
        parent = self.parents[phrase]
        return parent.label in _MODIFIED and phrase.label != "WHPP" and not self.has_gap(parent)

    def _front_wh(self, phrase: Node) -> None:
        """*What did you buy?* The wh-phrase belongs to the clause that goes on after it."""
        opened = self._opened_by(phrase)
        # That clause may start with other words: *only when it rains*.
        path = [self.parents[node] for node in (phrase, *opened) if node in self.parents]
        path = list(takewhile(lambda node: not _is_wh(node), path))
        _, end = components(self.spans[phrase])[0]
        later = self.words >> end << end
        continued = [node for node in path if self.spans[node] & later & -later]
        clause = _find(_WH_CLAUSES, continued) or _find(_WH_CLAUSES, path)
        if clause is None:
            clause = self._add_wh_clause(phrase, [node for node in continued if node in opened])
        if clause is not None and clause is not self.parents[phrase]:
            self._lift(phrase, clause)
            phrase.function = None  # That was the function of its trace.

    def _add_wh_clause(self, phrase: Node, candidates: list[Node]) -> Node | None:
        """A parser may have left out the node above the clause that the phrase was taken from."""
        clause = _find(("S", "SINV", "SQ"), candidates)
        if clause is None:
            return None
        is_sentence = self.parents[clause] is self.tree.root
        if is_sentence and clause.label != "SQ" and not self.has_gap(self.parents[phrase]):
            return None
        added = self.wrap(clause, "SBARQ" if clause.label == "SQ" else "SBAR")
        added.function, clause.function = clause.function, None
        for child in clause.children[:]:
            is_final = child.index > self._words(clause).bit_length() - 1
            if child.is_leaf and (child.index < self.first(phrase) or is_final):
                self.move(child, added)
        return added

    def _close_gaps(self, node: Node) -> None:
        """Keep the main part of a phrase, and move the others to where their words stand."""
        if not self.has_gap(node):
            return
        start, end = self._main_part(node)
        for child in node.children[::-1]:
            if self.parents.get(child) is node and self.first(child) < start:
                self._front(child, self.above(child, self.last(child) + 1))
        for child in node.children[:]:
            if self.first(child) >= end:
                self.move(child, self._landing(child))

    def _main_part(self, node: Node) -> tuple[int, int]:
        """Only phrases are displaced, so it has a word as a child if any part does."""
        rivals = [child for child in node.children if child.is_leaf and self._words(child)]
        if not rivals or _find({"VP"}, node.children):
            rivals = node.children
        head = rivals[PENN_HEADS.guess(Node(node.label, rivals), self.tree)]
        return next(part for part in components(self.spans[node]) if self.first(head) < part[1])

    def _front(self, phrase: Node, lowest: Node) -> None:
        """*This I know.* A fronted phrase is a child of the clause that it opens."""
        opened = self._opened_by(phrase)
        candidates = opened[opened.index(lowest) :] if lowest in opened else []
        # In `(VP said (SBAR 0 (S *T*)))`, the SBAR has no words of its own.
        if phrase.label == "SBAR" and len(phrase.children) == 1 and phrase.function != "ADV":
            phrase = _find(_CLAUSES, phrase.children) or phrase
        clause = _find(_CLAUSES, candidates)
        if clause is None:
            self.move(phrase, lowest)
        else:
            self._lift(phrase, clause)

    def _landing(self, phrase: Node) -> Node:
        """*A man came who knew you.* An extraposed phrase joins the verb phrase before it."""
        before, after = self.first(phrase) - 1, self.last(phrase) + 1
        parent = self.above(phrase, before)
        follows_head = self.leaves[before] in parent.children and not self.has(parent, after)
        if follows_head and self._is_base(parent):
            return self.parents[parent]  # *(NP (NP higher pay) (PP than Ann))*
        while True:
            child = self.child_with(parent, before)
            if not (self.has(child, after) or _is_predicate(child, parent)):
                return parent
            parent = child

    def _is_base(self, node: Node) -> bool:
        """Whether it is the first child of a phrase like it, to which modifiers are adjoined."""
        outer = self.parents.get(node)
        if outer is None or node.label not in _MODIFIED or _find({CONJUNCTION}, outer.children):
            return False
        return outer.label == node.label and outer.children[0] is node

    def _front_topic(self, phrase: Node) -> None:
        """*Of these five died.*"""
        clause = _find(_CLAUSES, self._opened_by(phrase))
        if clause is not None and clause is not self.parents[phrase]:
            self._lift(phrase, clause)

    def _lift(self, phrase: Node, clause: Node) -> None:
        """Move it up to a clause, with any punctuation or conjunction that would be cut off."""
        below = self.child_with(clause, self.first(phrase))
        for leaf in self.leaves[self.first(below) : self.first(phrase)]:
            if self.has(below, leaf.index):
                self.move(leaf, clause)
        self.move(phrase, clause)

    def _invert(self, clause: Node) -> None:
        """*Beyond the bridge lies a village.* What precedes the finite verb has been fronted."""
        predicate = _find({"VP"}, clause.children)
        if predicate is None:
            return
        labels = [child.label for child in predicate.children]
        verb = next((place for place, label in enumerate(labels) if label in _FINITE), 0)
        is_first = clause in self._opened_by(predicate)
        if is_first and labels in (["ADVP"], ["ADJP"], ["PP"]):
            verb = 1  # In *So does he*, the verb is left out.
        fronted = predicate.children[:verb]
        if any(child.is_leaf and self._words(child) for child in fronted):
            return
        if is_first or labels[0] != "ADVP":  # But not in *"No," also said the mayor.*
            for child in fronted:
                self._front(child, clause)

    def _free_expletive(self, phrase: Node) -> None:
        """*See to it that they leave.*"""
        if [child.label for child in phrase.children] not in (["NP", "S"], ["NP", "SBAR"]):
            return
        pronoun, clause = phrase.children
        words = self.tree.words[self.first(pronoun) : self.last(pronoun) + 1]
        if words != ["it"] or _is_wh(clause.children[0]):
            return
        for ancestor in self.ancestors(phrase):
            if ancestor.label in _VERBAL:
                self.move(clause, ancestor)
                return
            if self.last(ancestor) > self.last(phrase):
                return


def _find(labels: Collection[str], nodes: Iterable[Node]) -> Node | None:
    return next((node for node in nodes if node.label in labels), None)


def _is_wh(node: Node) -> bool:
    return node.label.startswith("WH")


def _is_predicate(child: Node, parent: Node) -> bool:
    """Whether it is the next step from a clause to its main verb."""
    if parent.label in _WH_CLAUSES:
        return child.label in ("S", "SINV", "SQ") and _is_wh(parent.children[0])
    is_alone = sum(sister.label == "VP" for sister in parent.children) == 1
    return parent.label in _VERBAL and child.label == "VP" and is_alone
