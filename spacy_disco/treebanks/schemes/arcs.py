"""The dependencies of a tree, by the conventions that its treebank's users know.

TIGER's phrases are flat, so hanging each child from the head would hang an article from a
preposition. Its dependency version, which spaCy's German pipelines learn from, has more structure
in PPs, names and coordinations. The rules go by TIGER's own functions, so other trees get the
plain `dependencies`. In the scheme `universal`, a conjunction goes back to the conjunct after it,
and the rest of *because of* to its first word. The rules leave `is_head` alone, since grammars are
built on it.

On the gold trees of PCC's training part, the rules raise the agreement with `de_core_news_sm` from
59% to 98% for 3,586 `NK` words in PPs, from 5% to 86% for 229 parts of names, and from 41% to 80%
for 1,331 conjuncts and conjunctions.
"""

from itertools import pairwise

from ...trees import ROOT, Node, Tree
from ...trees.dependencies import Dependency
from ...trees.heads import head_child

_NOMINALS = frozenset(
    [
        "NN",
        "NE",
        "PN",
        "MPN",
        "NM",
        "NP",
        "CNP",
        "FM",
        "PPER",
        "PRF",
        "PIS",
        "PDS",
        "PWS",
        "PRELS",
        "PPOSS",
    ]
)
_HEAD_FINAL = ("PNC", "NMC")
"""The parts of a name, and of a number."""
_OF_PREPOSITION = ("AC", "CM", "MO", "NG", "PH", "RE", None)
"""In a PP, every other child says something of the noun."""


def conventional_dependencies(tree: Tree) -> list[Dependency]:
    """One for each word, in order; the head of the sentence depends on itself."""
    words: dict[Node, int] = {}
    found = []
    for node in tree.root.bottom_up():
        if node.is_leaf:
            words[node] = node.index
            continue
        head = _head(node)
        words[node] = words[head]
        governors = _in_coordination(node, head) or _in_prepositional(node, head)
        governors |= _in_universal(node, head)
        for child in node.children:
            if child is not head:
                governor = governors.get(child, head)
                found.append(Dependency(words[governor], words[child], child.function or "dep"))
    found.append(Dependency(words[tree.root], words[tree.root], ROOT))
    return sorted(found, key=lambda arc: arc.dependent)


def _head(phrase: Node) -> Node:
    marked = head_child(phrase)
    peers = [child for child in phrase.children if child.function == marked.function]
    if marked.function in _HEAD_FINAL:
        return peers[-1]
    if marked.function in ("CJ", "AC"):
        return peers[0]
    if marked.function == "NK":
        return _noun(peers)
    return marked


def _noun(kernel: list[Node]) -> Node:
    """The first, as in `Kanzlerin Merkel`. Without one, an adjective or a number stands for it."""
    return next((child for child in kernel if child.label in _NOMINALS), kernel[-1])


def _in_coordination(phrase: Node, head: Node) -> dict[Node, Node]:
    """After the first conjunct, each conjunct and conjunction hangs from the one before it."""
    if head.function != "CJ":
        return {}
    later = phrase.children[phrase.children.index(head) :]
    links = [child for child in later if child.function in ("CJ", "CD")]
    return dict(zip(links[1:], links, strict=False))


def _in_prepositional(phrase: Node, head: Node) -> dict[Node, Node]:
    """The preposition governs the noun, and the noun its article and its attributes."""
    kernel = [child for child in phrase.children if child.function == "NK"]
    if head.function != "AC" or not kernel:
        return {}
    noun = _noun(kernel)
    attributes = (child for child in phrase.children if child.function not in _OF_PREPOSITION)
    return {child: noun for child in attributes if child is not noun}


def _in_universal(phrase: Node, head: Node) -> dict[Node, Node]:
    governors: dict[Node, Node] = {}
    for earlier, child in pairwise(phrase.children):
        first = governors.get(earlier, earlier)
        if child.function == "fixed" and _relation(first) in ("case", "mark"):
            governors[child] = first
    conjunct = None
    for child in reversed(phrase.children):
        if _relation(child) == "conj":
            conjunct = child
        elif child is head or _relation(child) not in ("cc", "punct"):
            conjunct = None
        elif conjunct is not None:
            governors[child] = conjunct
    return governors


def _relation(node: Node) -> str:
    return (node.function or "").partition(":")[0]
