"""Right node raising: a phrase that two conjuncts share, and that has joined the second.

It stands right after that conjunct, so it leaves no gap. What shows it is a first conjunct that
lacks its end, as in *proud of and worried about her son*. After a bare verb nothing shows it:
*buy and sell maps* looks like *sit and read maps*.
"""

from collections.abc import Iterator

from ...trees import Node, Tree

_CONJUNCTIONS = ("CC", "CONJP")
_LISTING = frozenset({*_CONJUNCTIONS, ",", ":", "HYPH", "SYM", "PP", "PRN", "-LRB-"})
_COORDINATED = frozenset({"ADJP", "ADVP", "NP", "PP", "UCP", "VP"})
_ABOVE_OBJECT = frozenset({"ADJP", "ADVP", "PP", "VP"})
_NO_PARTICLES = frozenset(
    {"against", "among", "at", "for", "from", "into", "of", "than", "to", "toward", "upon", "with"}
)
"""A parser may take the particle in *come in and take a seat* for a preposition."""


def shared_phrase(node: Node, tree: Tree) -> Node | None:
    """If the node is a coordination, the end of its last conjunct that belongs to all of them."""
    labels = [child.label for child in node.children]
    places = [place for place, label in enumerate(labels) if place and label in _CONJUNCTIONS]
    if not places:
        return None
    before = [child for child in node.children[: places[-1]] if child.children]
    after = [child for child in node.children[places[-1] + 1 :] if _is_conjunct(child)]
    if not before or len(after) != 1:
        return None
    first, last = before[-1], after[0]
    for phrase in _right_edge(last):
        if phrase.trace == "RNR" and phrase is not last:
            return phrase
    if node.label not in _COORDINATED:
        return None
    if _is_stranded(first, tree):
        return _object(last)
    if _is_bare_modal(first) and last.children[0].label == "MD" and last.children[-1].label == "VP":
        return last.children[-1]
    if first.label == last.label and _may_lack_noun(first):
        return _final_nominal(last)
    return None


def _is_conjunct(node: Node) -> bool:
    return bool(node.children) and node.label != "PRN"


def _right_edge(node: Node) -> Iterator[Node]:
    """The node, its last child, that child's last child, and so on, without the word."""
    while node.children:
        yield node
        node = node.children[-1]


def _is_stranded(conjunct: Node, tree: Tree) -> bool:
    """Whether it ends in a preposition whose object is not the subject of a passive."""
    edge = list(_right_edge(conjunct))
    word = edge[-1].children[-1]
    if edge[-1].label != "PP" or word.label not in ("IN", "TO"):
        return False
    if len(edge) == 1:
        return True
    for phrase in edge:
        if phrase.label not in _ABOVE_OBJECT or any(c.label == "VBN" for c in phrase.children):
            return False
    return tree.words[word.index].lower() in _NO_PARTICLES


def _object(conjunct: Node) -> Node | None:
    for phrase in _right_edge(conjunct):
        if phrase.label not in _ABOVE_OBJECT:
            return None
        if len(phrase.children) > 1 and phrase.children[-1].label == "NP":
            return phrase.children[-1]
    return None


def _is_bare_modal(conjunct: Node) -> bool:
    """*We can and must do better.*"""
    return [child.label for child in conjunct.children] in (["MD"], ["MD", "RB"])


def _may_lack_noun(conjunct: Node) -> bool:
    edge = list(_right_edge(conjunct))
    return edge[-1].children[-1].label != "NNS" and _final_nominal(conjunct) is None


def _final_nominal(conjunct: Node) -> Node | None:
    """*One or both DNA ends.* Unless it is a list, an `NML` does not end a noun phrase."""
    for phrase in _right_edge(conjunct):
        *modifiers, last = phrase.children
        if phrase.label == "NP" and last.label == "NML" and modifiers:
            is_list = any(node.label in _LISTING for node in (*modifiers, *last.children))
            return None if is_list else last
        if phrase.label not in ("NP", "PP"):
            break
    return None
