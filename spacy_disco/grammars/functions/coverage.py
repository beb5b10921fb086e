"""Telling trees whose functions were left out from trees that rightly have none.

One tree cannot say: a Penn heading or imperative has no function anywhere. But the trees that do
have functions show where they belong, and so how many the others lack.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from ...trees import Node, Tree
from ...trees.traversal import top_down

_SAMPLE_SIZE = 2000
_SUSPICIOUS = 2.5
"""The functions that a tree must seem to lack. A whole Penn tree hardly ever seems to."""
_LEAST_MISSING, _LEAST_SHARE = 8, 0.005
"""Fewer missing functions than this are an annotator's slips."""

Context = tuple[str, str, str]
"""The labels of a node's parent, of the node, and of its right sister."""


def has_functions(tree: Tree) -> bool:
    return any(node.function for node in top_down(tree.root))


def omits_functions(trees: Sequence[Tree]) -> bool:
    """Whether some or all of these trees come from a source that has no functions."""
    labelled: list[Tree] = []
    bare: list[Tree] = []
    for tree in trees:
        (labelled if has_functions(tree) else bare).append(tree)
    if not (labelled and bare):
        return not labelled
    sample = labelled[:: 1 + len(labelled) // _SAMPLE_SIZE]
    seen, with_function = Counter[Context](), Counter[Context]()
    for tree in sample:
        for context, node in _contexts(tree):
            seen[context] += 1
            with_function[context] += bool(node.function)
    # The added one keeps a context that was seen once from counting as certain.
    chances = {context: count / (seen[context] + 1) for context, count in with_function.items()}
    expected = (sum(chances.get(context, 0) for context, _ in _contexts(tree)) for tree in bare)
    missing = sum(count for count in expected if count >= _SUSPICIOUS)
    present = with_function.total() * len(labelled) / len(sample)
    return missing >= max(_LEAST_MISSING, _LEAST_SHARE * present)


def _contexts(tree: Tree) -> Iterator[tuple[Context, Node]]:
    for phrase in tree.phrases():
        sisters = [child.label for child in phrase.children[1:]]
        for child, sister in zip(phrase.children, [*sisters, ""], strict=True):
            yield (phrase.label, child.label, sister), child
