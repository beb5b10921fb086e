"""A tree after its words were merged or split."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from .dependencies import head_words
from .tree import Node, Tree


def retokenized(tree: Tree, words: Sequence[str], sources: Sequence[range]) -> Tree:
    """A copy over other `words`, each made of the old ones at its `sources`.

    A word takes the place of the head among its sources. Phrases that are left empty go.
    """
    new = tree.copy()
    ranks, pieces = _head_ranks(new), [list[str]() for _ in tree.words]
    for word, source in zip(words, sources, strict=True):
        pieces[min(reversed(source), key=ranks.__getitem__)].append(word)
    for leaf, old, some in zip(new.leaves, tree.words, pieces, strict=True):
        leaf.lemma = leaf.lemma if some == [old] else None
    _remove_leaves(new, [not some for some in pieces])
    new.alternatives, new.usages, new.signatures = (), (), ()  # No derivation has these words.
    for node in new.root.walk():
        node.fragment = node.attachment = None
    split_leaves(new, pieces).sort()
    new.alternatives = tuple(retokenized(other, words, sources) for other in tree.alternatives)
    return new


def _head_ranks(tree: Tree) -> list[int]:
    """For each word, how many heads lie between it and the root. Punctuation comes last."""
    heads, depths = head_words(tree), [0] * len(tree)
    for node in tree.root.walk():
        for child in node.children:
            if heads[child] != heads[node]:
                depths[heads[child]] = depths[heads[node]] + 1
    is_word = (any(map(str.isalnum, word)) for word in tree.words)
    return [depth + len(tree) * (not flag) for depth, flag in zip(depths, is_word, strict=True)]


def _remove_leaves(tree: Tree, is_removed: Sequence[bool]) -> None:
    gone = {leaf for leaf in tree.leaves if is_removed[leaf.index]}
    for node in tree.root.bottom_up():
        had_head = any(child.is_head for child in node.children)
        node.children = [child for child in node.children if child not in gone]
        if not (node.is_leaf or node.children):
            gone.add(node)
        elif had_head and not any(child.is_head for child in node.children):
            node.children[0].is_head = True
    for node in tree.root.walk():
        node.secondary = tuple(edge for edge in node.secondary if edge[1] not in gone)


def split_leaves(tree: Tree, pieces: Sequence[Sequence[str]]) -> Tree:
    """Give each word a leaf for each of its `pieces`, under the same parent, in place.

    The last piece is the old leaf. The others get its tag.
    """
    ends = list(accumulate(map(len, pieces)))
    for each in (tree, *tree.alternatives):
        for node in each.root.bottom_up():
            node.children = [new for child in node.children for new in _leaves(child, pieces, ends)]
        each.words = [piece for word in pieces for piece in word]
        each.offsets = ()
        each.signatures = [(ends[position] - 1, name) for position, name in each.signatures]
    return tree


def _leaves(node: Node, pieces: Sequence[Sequence[str]], ends: Sequence[int]) -> list[Node]:
    if not node.is_leaf:
        return [node]
    size, node.index = len(pieces[node.index]), ends[node.index] - 1
    first = node.index + 1 - size
    extra = replace(node, is_head=False, function=None, lemma=None, secondary=(), fragment=None)
    return [*(replace(extra, index=index) for index in range(first, node.index)), node]
