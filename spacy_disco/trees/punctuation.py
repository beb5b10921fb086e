"""Moving punctuation between the root and the phrases.

Negra, TIGER and Alpino leave punctuation at the root, so every comma puts a gap in the phrases
around it. Lowering it leaves only the gaps that mean something.
"""

from bisect import bisect
from collections.abc import Callable, Iterable

from .tree import Node, Tree


def lower_punctuation(tree: Tree, is_punctuation: Callable[[str, str], bool]) -> list[Node]:
    """Attach punctuation at the root to the smallest phrase over the words on both its sides.

    Returns the leaves that moved, which `raise_punctuation` puts back.
    """
    punctuation = {
        child.index: child
        for child in tree.root.children
        if child.is_leaf and is_punctuation(tree.words[child.index], child.label)
    }
    words = [index for index in range(len(tree)) if index not in punctuation]
    inner = [index for index in punctuation if words and words[0] < index < words[-1]]
    if not inner:
        return []
    spans = tree.spans()
    moved = []
    for index in inner:
        after = bisect(words, index)
        neighbours = 1 << words[after - 1] | 1 << words[after]
        parent = next(node for node, span in spans.items() if span & neighbours == neighbours)
        if parent is not tree.root:
            tree.root.children.remove(punctuation[index])
            parent.children.append(punctuation[index])
            moved.append(punctuation[index])
    tree.sort()
    return moved


def raise_punctuation(tree: Tree, leaves: Iterable[Node]) -> Tree:
    """Attach the `leaves` to the root, except those that are a whole phrase by themselves."""
    punctuation = set(leaves)
    for phrase in tree.phrases():
        kept = [child for child in phrase.children if child not in punctuation]
        if kept:
            tree.root.children += [child for child in phrase.children if child in punctuation]
            phrase.children = kept
    return tree.sort()
