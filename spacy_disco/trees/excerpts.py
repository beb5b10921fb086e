"""One phrase as a tree of its own."""

from dataclasses import replace

from .tree import ROOT, Node, Tree, components

GAP = "..."
GAP_TAG = "gap"


def excerpt(tree: Tree, phrase: Node, show_gaps: bool = False) -> Tree:
    """A copy of the phrase under a root, with only its own words.

    With `show_gaps`, each gap is a word `...` with the tag `gap`, which hangs from the root.
    """
    place = list(tree.root.walk()).index(phrase)
    whole = tree.copy()
    top = list(whole.root.walk())[place]
    top.is_head = True
    root, leaves = Node(ROOT, [top]), whole.leaves
    words: list[str] = []
    for start, end in components(whole.spans()[top]):
        if show_gaps and words:
            root.children.append(Node(GAP_TAG, index=len(words)))
            words.append(GAP)
        for position in range(start, end):
            leaves[position].index = len(words)
            words.append(tree.words[position])
    kept = set(top.walk())
    for node in kept:
        node.secondary = tuple(edge for edge in node.secondary if edge[1] in kept)
    return replace(whole, root=root, words=words, root_added=True, alternatives=(), signatures=())
