"""The edits that are made by hand. Each is also a decision, which later parses obey."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ...trees import ROOT, Node
from ...trees.moving import Mover
from .draft import Ban, Draft, EditError


def group(draft: Draft, nodes: Sequence[Node], label: str) -> Node:
    """Put a new phrase over the words of these nodes, which need not be adjacent."""
    check_label(label)
    with _by_hand(draft):
        phrase = gather(draft, nodes, label)
        draft.kept.add(phrase)
    return phrase


def dissolve(draft: Draft, phrase: Node) -> list[Node]:
    """Give a phrase's children to its parent, and return them."""
    check_phrase(draft, phrase)
    with _by_hand(draft):
        ungroup(draft, phrase)
    return phrase.children


def move(draft: Draft, nodes: Sequence[Node], parent: Node) -> None:
    """Give these nodes another parent. A phrase that is left without words goes."""
    _check_not_root(draft, nodes)
    if parent.is_leaf:
        raise EditError("A word cannot have children. Choose a phrase as the new parent.")
    if any(parent in node.walk() for node in nodes):
        raise EditError("A phrase cannot move into itself.")
    with _by_hand(draft):
        mover = Mover(draft.tree)
        outermost = [node for node in nodes if set(nodes).isdisjoint(mover.ancestors(node))]
        for node in outermost:
            mover.move(node, parent)
        draft.kept.update(node for node in (parent, *outermost) if node.children)


def set_label(draft: Draft, nodes: Sequence[Node], label: str) -> None:
    """That of a phrase, or the tag of a word."""
    _check_not_root(draft, nodes)
    check_label(label)
    with _by_hand(draft):
        for node in nodes:
            # A tag without a confidence would pass for a treebank's, even after it is released.
            if node.confidence is not None and node.is_leaf:
                node.confidence = 1.0
            node.label = label
        draft.kept.update(nodes)


def set_function(draft: Draft, nodes: Sequence[Node], function: str | None) -> None:
    _check_not_root(draft, nodes)
    if function is not None:
        _check_name(function, "function")
    with _by_hand(draft):
        for node in nodes:
            node.function = function
        draft.with_function.update(nodes)
        draft.kept.update(node for node in nodes if node.children)


def release(draft: Draft, nodes: Sequence[Node], bans: Sequence[Ban]) -> None:
    """Leave these to the parser again. The tree stays as it is."""
    for decided in (draft.kept, draft.with_function, draft.placed):
        decided.difference_update(nodes)
    for node in nodes:
        draft.placed.difference_update(node.children)
    draft.bans = [ban for ban in draft.bans if ban not in bans]


def gather(draft: Draft, nodes: Sequence[Node], label: str) -> Node:
    """The change of `group`, without its decisions."""
    _check_not_root(draft, nodes)
    mover, yields = Mover(draft.tree), draft.yields()
    if len(nodes) == 1:
        return mover.wrap(nodes[0], label)
    words = 0
    for node in nodes:
        words |= mover.spans[node]
    pieces = list(_largest_within(words, mover, yields))
    # Punctuation may hang anywhere, so it has no say in where the phrase goes.
    anchors = [piece for piece in pieces if yields[piece]] or pieces
    home = next(
        ancestor
        for ancestor in mover.ancestors(anchors[0])
        if all(ancestor in mover.ancestors(other) for other in anchors)
    )
    phrase = mover.wrap(anchors[0], label)
    mover.move(phrase, home)
    for piece in pieces:
        mover.move(piece, phrase)
    return phrase


def ungroup(draft: Draft, phrase: Node) -> None:
    """The change of `dissolve`, without its decisions."""
    siblings = draft.parents()[phrase].children
    place = siblings.index(phrase)
    siblings[place : place + 1] = phrase.children
    if len(phrase.children) == 1:
        [child] = phrase.children
        if phrase.function and child not in draft.with_function:
            child.function = phrase.function


def ban_lost_phrases(draft: Draft, before: dict[Node, Ban]) -> None:
    """Words that are no phrase any more must not become one again, under whatever label."""
    after = phrases_of(draft).values()
    remaining = {phrase.words for phrase in after}
    for phrase in before.values():
        if phrase.words and phrase not in after:
            draft.bans.append(phrase if phrase.words in remaining else Ban(None, phrase.words))


def phrases_of(draft: Draft) -> dict[Node, Ban]:
    yields = draft.yields()
    return {node: Ban(node.label, yields[node]) for node in draft.tree.phrases()}


def check_phrase(draft: Draft, node: Node) -> None:
    _check_not_root(draft, [node])
    if node.is_leaf:
        raise EditError("That is a word. Select a phrase.")


def check_label(label: str) -> None:
    _check_name(label, "label")
    if label == ROOT:
        raise EditError(f"Only the top of the tree is called {ROOT}.")


@contextmanager
def _by_hand(draft: Draft) -> Iterator[None]:
    """Take all that the block changes for the editor's will."""
    before, parents = phrases_of(draft), draft.parents()
    with draft.changing():
        yield
        for node, phrase in phrases_of(draft).items():
            if phrase != before.get(node):
                node.confidence = None
                draft.kept.add(node)
        ban_lost_phrases(draft, before)
        yields, new_parents = draft.yields(), draft.parents()
        for node, parent in new_parents.items():
            # Marks that only follow a dissolved phrase's other children were not placed.
            was_moved = parent is not parents.get(node) and parents.get(node, node) in yields
            if was_moved and not yields[node]:
                draft.placed.add(node)
                draft.kept.add(parent)
        draft.kept.discard(draft.tree.root)
        draft.tree.status = "full"


def _largest_within(words: int, mover: Mover, yields: dict[Node, int]) -> Iterator[Node]:
    """The highest nodes that have only these words, apart from punctuation."""
    stack = mover.tree.root.children[::-1]
    while stack:
        node = stack.pop()
        if (yields[node] or mover.spans[node]) & ~words:
            stack += node.children[::-1]
        else:
            yield node


def _check_not_root(draft: Draft, nodes: Sequence[Node]) -> None:
    if not nodes:
        raise EditError("Select a word or a phrase first.")
    if draft.tree.root in nodes:
        raise EditError(f"{ROOT} stands for the whole sentence, and cannot be changed.")


def _check_name(name: str, kind: str) -> None:
    if not name or not name.isprintable() or " " in name:
        raise EditError(f"A {kind} is one word without spaces, such as NP. It cannot be {name!r}.")
