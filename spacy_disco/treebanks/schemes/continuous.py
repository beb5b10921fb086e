"""A tree without gaps, in the shape that the users of its treebank know."""

from ...trees import Node, Tree
from ...trees.punctuation import lower_punctuation
from ...trees.splitting import raise_discontinuities
from ..formats.building import EMPTY_TAG
from .displaced import PENN_HEADS, restore_displaced
from .heads import with_heads
from .labels import GENERIC, PENN, detect_scheme
from .punctuation import is_punctuation


def continuous(tree: Tree) -> Tree:
    """See `Tree.continuous`."""
    result = _reshaped(tree)
    if tree.alternatives:
        distinct = {str(result): result}
        for alternative in map(_reshaped, tree.alternatives):
            distinct.setdefault(str(alternative), alternative)
        result.alternatives = tuple(distinct.values())[1:]
    return result


def as_sentence(original: Tree) -> Tree:
    """A continuous copy whose top phrase has all the punctuation, as in the Penn Treebank."""
    tree = continuous(original)
    top = [
        node
        for node in tree.root.children
        if not (node.is_leaf and is_punctuation(tree.words[node.index], node.label))
    ]
    if len(top) == 1 and not top[0].is_leaf:
        marks = [node for node in tree.root.children if node is not top[0]]
        top[0].children += marks
        tree.root.children = top
    return tree.sort()


def _reshaped(original: Tree) -> Tree:
    tree = original.copy()
    has_gaps = bool(tree.words) and tree.is_discontinuous
    if not tree.words or (EMPTY_TAG in tree.tags and not has_gaps):
        return tree  # If it still has its traces, nothing was reattached.
    spans = tree.spans()
    children = {node: list(node.children) for node in spans}
    has_heads = any(node.is_head for node in spans)
    is_penn = _is_penn(tree)
    if has_gaps:
        lower_punctuation(tree, is_punctuation)
    if is_penn:
        restore_displaced(tree)
    elif has_gaps:
        _raise_parts(tree, has_heads)
    changed = [node for node in tree.root.walk() if node.children != children.get(node)]
    if changed:
        _forget_old_shape(tree, spans)
    if has_heads and is_penn:  # Raising moves no head.
        for node in changed:
            _mark_head(node, tree)
    return tree


def _is_penn(tree: Tree) -> bool:
    """One sentence may be too little for `detect_scheme`, as `NP`, `VP` and `NN` tell nothing."""
    scheme = detect_scheme([tree])
    if scheme is GENERIC:
        return not PENN.labels.isdisjoint(tree.tags)
    return scheme is PENN


def _raise_parts(tree: Tree, has_heads: bool) -> None:
    if has_heads:
        raise_discontinuities(tree)
        return
    nodes = list(tree.root.walk())
    for node, twin in zip(nodes, with_heads(tree).root.walk(), strict=True):
        node.is_head = twin.is_head
    raise_discontinuities(tree)
    for node in nodes:
        node.is_head = False


def _mark_head(node: Node, tree: Tree) -> None:
    head = node.children[PENN_HEADS.guess(node, tree)]
    for child in node.children:
        child.is_head = child is head


def _forget_old_shape(tree: Tree, old_spans: dict[Node, int]) -> None:
    """The parser did not derive this tree, nor weigh the phrases that have other words now."""
    tree.usages = ()
    spans = tree.spans()
    marks = sum(
        1 << leaf.index
        for leaf, word in zip(tree.leaves, tree.words, strict=True)
        if is_punctuation(word, leaf.label)
    )
    for node, span in spans.items():
        node.fragment = node.attachment = None
        node.secondary = tuple(edge for edge in node.secondary if edge[1] in spans)
        if (span ^ old_spans.get(node, 0)) & ~marks:
            node.confidence = None
