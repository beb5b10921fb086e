"""What to show of each node. Every output takes its text and colours from here."""

from collections.abc import Collection, Set
from typing import NamedTuple

from ..errors import SettingsError, TreebankError
from ..treebanks import resolve_traces
from ..treebanks.schemes.heads import with_heads
from ..trees import Node, Tree
from ..trees.notation import full_label
from .characters import visible
from .differences import differences
from .inks import FRAGMENT_INKS, GREEN, ORANGE, RED, Ink
from .options import Options


class Caption(NamedTuple):
    """What the options leave out, or the node lacks, is empty."""

    label: str
    word: str
    function: str
    confidence: str
    fragment: int | None
    is_head: bool
    differs: bool
    is_highlighted: bool
    ink: Ink | None
    """The colour of the label and of the branches or word under it, if it has its own."""


class Figure(NamedTuple):
    tree: Tree
    captions: dict[Node, Caption]
    title: str


def figures(
    tree: Tree,
    options: Options,
    gold: Tree | None = None,
    title: str = "",
    highlighted: Collection[Node] = (),
) -> list[Figure]:
    """The figure of a tree, after that of its gold tree if there is one."""
    if highlighted and (gold is not None or options.fragments):
        raise SettingsError("Matches need the colours. Draw them without fragments or gold trees.")
    if gold is None:
        shown = with_heads(tree) if options.heads else tree
        twins = zip(tree.root.walk(), shown.root.walk(), strict=True)
        marked = {twin for node, twin in twins if node in highlighted}
        return [_figure(shown, options, title, highlighted=marked)]
    if options.fragments:
        raise SettingsError("Fragments and differences both need the colours. Draw one at a time.")
    gold, tree = resolve_traces(gold.copy()), resolve_traces(tree.copy())
    if gold.words != tree.words:
        raise TreebankError(
            f"{visible(title or 'the tree')} does not line up: its words are "
            f"{' '.join(tree.words)!r}, and those of the gold tree are {' '.join(gold.words)!r}"
        )
    if options.heads:
        gold, tree = with_heads(gold), with_heads(tree)
    differing = differences(gold, tree)
    prefix = f"{title}: " if title else ""
    return [
        _figure(gold, options, f"{prefix}gold", differing, GREEN),
        _figure(tree, options, f"{prefix}parsed", differing, RED),
    ]


def _figure(
    tree: Tree,
    options: Options,
    title: str,
    differing: Set[Node] = frozenset(),
    differing_ink: Ink | None = None,
    highlighted: Set[Node] = frozenset(),
) -> Figure:
    inks = _fragment_inks(tree) if options.fragments else dict.fromkeys(differing, differing_ink)
    inks |= {below: ORANGE for node in highlighted for below in node.walk()}

    def caption(node: Node) -> Caption:
        has_confidence = options.confidence and node.confidence is not None
        return Caption(
            label=visible(full_label(node)),
            word=visible(tree.words[node.index]) if node.is_leaf else "",
            function=visible(node.function) if options.functions and node.function else "",
            confidence=f"{node.confidence:.0%}" if has_confidence else "",
            fragment=node.fragment if options.fragments else None,
            is_head=options.heads and node.is_head,
            differs=node in differing,
            is_highlighted=node in highlighted,
            ink=inks.get(node),
        )

    captions = {node: caption(node) for node in tree.root.walk()}
    return Figure(tree, captions, title and visible(title))


def _fragment_inks(tree: Tree) -> dict[Node, Ink]:
    """Take the inks in turn, but never that of the fragment that one is substituted into."""
    inks: dict[int | None, Ink] = {}
    above: dict[Node, Ink | None] = {}
    turn = 0
    for node in tree.root.walk():
        if node.fragment is not None and node.fragment not in inks:
            turn += FRAGMENT_INKS[turn % len(FRAGMENT_INKS)] == above.get(node)
            inks[node.fragment] = FRAGMENT_INKS[turn % len(FRAGMENT_INKS)]
            turn += 1
        above |= dict.fromkeys(node.children, inks.get(node.fragment))
    return {node: inks[node.fragment] for node in tree.root.walk() if node.fragment is not None}
