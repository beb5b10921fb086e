"""From a tree of dependencies to one of phrases. Each word heads the phrases over its subtree."""

from itertools import takewhile

from ....trees import ROOT, Node, Tree
from . import conditions as when
from .layers import CORE, Level, plan
from .rules import Layer, own_label
from .words import Word, link

_NEVER_PHRASES = ("case", "mark", "aux", "cop", "cc", "det", "fixed", "flat", "goeswith", "punct")
_ALWAYS_PHRASES = ("obj", "iobj", "obl", "xcomp", "ccomp", "advcl", "compound:prt")
_ASIDES = ("acl", "advcl", "appos", "conj", "nmod", "obl", "parataxis")
_WH_LABELS = ("NP", "PP", "ADJP", "ADVP")


def project(words: list[Word]) -> Tree:
    """The tree of one sentence. A head child has no function, and every other has its relation.

    Raises:
        CycleError: If the heads make no tree.
    """
    top_down = link(words)
    phrases: dict[Word, Node] = {}
    for word in reversed(top_down):
        phrases[word] = _phrase(word, phrases)
    root = Node(ROOT, [phrases[word] for word in words if word.head < 0])
    if root.children:
        max(root.children, key=lambda node: len(node.bottom_up())).is_head = True
    return Tree(root, [word.text for word in words]).sort()


def _phrase(word: Word, phrases: dict[Word, Node]) -> Node:
    """The largest that the word heads. `phrases` has those of its dependents."""
    labels, levels = plan(word, word.dependents[len(_links(word)) :])
    children: dict[Level, list[Node]] = {level: [] for level in labels}
    for dependent, level in levels.items():
        for each in (*_links(dependent), dependent):
            children[level] += _as_children(each, phrases[each], level)
    node = Node(word.label, index=word.index, lemma=word.lemma, morph=word.morph)
    for level, label in labels.items():
        if level.is_coordination:
            label = node.label
        elif level.layer == Layer.MODIFIED and label == "SBAR":
            _mark_as_wh(node)
        node = _above(node, label or own_label(word), children[level])
    if word.is_a("dep") and len(labels) == 1 and when.is_in_brackets(word):
        node.label = "PRN"
    elif _is_aside(word):
        node = _above(node, "PRN", [])
    return node


def _above(head: Node, label: str, others: list[Node]) -> Node:
    head.is_head = True
    return Node(label, [head, *others])


def _is_aside(word: Word) -> bool:
    if word.is_a(*_ASIDES) and when.is_in_brackets(word):
        return True
    is_inserted = word.is_a("parataxis") and word.index < word.governor.index
    return is_inserted and when.is_predicate(word) and word.has("punct")


def _links(word: Word) -> list[Word]:
    """The conjunction and the comma before a conjunct, which stand between the conjuncts."""
    if word.relation != "conj" or word.governor.index >= word.index or when.is_in_brackets(word):
        return []
    before = (each for each in word.dependents if each.index < word.index)
    return list(takewhile(lambda each: each.is_a("cc", "punct"), before))


def _as_children(word: Word, phrase: Node, level: Level) -> list[Node]:
    """The word's phrase, or its bare leaves where the Penn Treebank would have no phrase."""
    nodes = [phrase]
    if phrase.label != "PRN" and _stands_bare(word, level):
        nodes = [node for node in phrase.walk() if node.is_leaf]
        phrase = next(node for node in nodes if node.index == word.index)
    elif level.layer == Layer.MARKED and when.opens_clause(word) and not word.is_a("nsubj"):
        _mark_as_wh(phrase)
    phrase.function, phrase.is_head = word.function, False
    return nodes


def _stands_bare(word: Word, level: Level) -> bool:
    company = ("punct", "fixed") if word.is_a("case", "mark") else ("punct",)
    own = word.dependents[len(_links(word)) :]
    if any(each.dependents or not each.is_a(*company) for each in own):
        return False
    if word.is_a(*_NEVER_PHRASES, "nmod:poss", "nmod:desc"):
        return True
    if word.is_a("conj"):
        return not level.is_coordination
    if word.is_a("advmod") and when.is_particle(word):
        return True
    return level == CORE and not word.is_a(*_ALWAYS_PHRASES, "nmod")


def _mark_as_wh(phrase: Node) -> None:
    """In *with whom*, the NP as well as the PP."""
    nominals = [child for child in phrase.children if child.is_head and child.label == "NP"]
    for node in [phrase, *nominals]:
        if node.label in _WH_LABELS:
            node.label = "WH" + node.label
