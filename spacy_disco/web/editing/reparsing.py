"""Parsing a sentence again around the editor's decisions.

The parser's tree never replaces the draft. Its phrases are grafted onto the draft's own leaves and
fixed phrases, so lemmas, ids, comments and secondary edges need no copying, and the decisions hold
even where the grammar cannot express them.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol

from ...treebanks.formats.building import EMPTY_TAG
from ...trees import Node, Tree
from ...trees.tree import positions
from .draft import Draft, EditError
from .edits import ban_lost_phrases, check_label, check_phrase, gather, phrases_of, ungroup

Constraint = tuple[str | None, list[int]]

_ANY_LABEL = ""
_COINDEXED = re.compile(r"(?:^|[-=])[0-9]+$")


class Reparser(Protocol):
    phrase_labels: frozenset[str]
    tags: frozenset[str]

    def reparse(
        self, words: list[str], require: list[Constraint], forbid: list[Constraint]
    ) -> Tree: ...


def require(
    draft: Draft, nodes: Sequence[Node], label: str | None, parser: Reparser
) -> tuple[Node, list[str]]:
    """Make the words of these nodes a phrase, and parse the rest again.

    Returns the phrase, and the earlier phrases of the editor's that had to go since they cross it.
    """
    if label is not None:
        check_label(label)
    before = phrases_of(draft)
    with _parsing_afterwards(draft, parser):
        phrase = _phrase_over(draft, nodes, label)
        after = phrases_of(draft)
        crossed = [node for node in before if after[node].words != before[node].words]
        overruled = [before[node] for node in crossed if node in draft.kept]
        draft.kept.difference_update(crossed)
        draft.kept.add(phrase)
        words = after[phrase].words
        draft.bans = [b for b in draft.bans if b.words != words or b.label not in (None, label)]
    return phrase, [f"{each.label} “{draft.text(each.words)}”" for each in overruled]


def forbid(draft: Draft, phrase: Node, parser: Reparser) -> None:
    """Take a phrase out for good, and parse the rest again."""
    check_phrase(draft, phrase)
    before = phrases_of(draft)
    with _parsing_afterwards(draft, parser):
        ungroup(draft, phrase)
        ban_lost_phrases(draft, before)


def reparse(draft: Draft, parser: Reparser) -> None:
    with _parsing_afterwards(draft, parser):
        pass


@contextmanager
def _parsing_afterwards(draft: Draft, parser: Reparser) -> Iterator[None]:
    is_from_treebank = all(leaf.confidence is None for leaf in draft.tree.leaves)
    families = {node: set(node.children) for node in draft.nodes()}
    with draft.changing():
        yield
        proposals = _graft(draft, parser)
        for node in draft.nodes():
            # A treebank's functions are better than a guess, as long as the sisters are the same.
            is_settled = is_from_treebank and set(node.children) == families.get(node)
            for child in node.children:
                if child in proposals and not (is_settled or _has_fixed_function(draft, child)):
                    child.function = proposals[child].function


def _phrase_over(draft: Draft, nodes: Sequence[Node], label: str | None) -> Node:
    """The phrase that has these words already, or else a new one."""
    yields, words = draft.yields(), 0
    for node in nodes:
        words |= yields[node]
    if nodes and not words:
        raise EditError("The parser makes no phrase of punctuation alone. Group it by hand.")
    same = [node for node in draft.tree.phrases() if yields[node] == words]
    same.sort(key=lambda node: (node.label != label, node not in nodes))
    if not same or draft.tree.root in nodes:
        return gather(draft, nodes, label or _ANY_LABEL)
    if label not in (None, same[0].label):
        same[0].label, same[0].confidence = label, None
    return same[0]


def _graft(draft: Draft, parser: Reparser) -> dict[Node, Node]:
    """Returns for each node the parser's own, if it has one."""
    tree, yields = draft.tree, draft.yields()
    if not yields[tree.root]:
        return {}
    fixed = [phrase for phrase in _fixed_phrases(draft) if yields[phrase]]
    parsed = _parse(draft, parser, fixed)
    parsed_yields = {node: span & yields[tree.root] for node, span in parsed.spans().items()}
    chains, proposals = _merge(draft, fixed, parsed, parsed_yields)
    _assemble(draft, chains, proposals, parsed)

    for node, proposal in proposals.items():
        if node.label == _ANY_LABEL:
            node.label = proposal.label
        if node.label == proposal.label and node.children:
            node.confidence = proposal.confidence
    for leaf in tree.leaves:
        if leaf in proposals and yields[leaf] and not _has_fixed_tag(draft, leaf):
            leaf.label, leaf.confidence = proposals[leaf].label, proposals[leaf].confidence
    for phrase in fixed:
        phrase.label = phrase.label or min(parser.phrase_labels)
    tree.status = parsed.status
    return proposals


def _fixed_phrases(draft: Draft) -> list[Node]:
    """The editor's own, and those that the treebank ties to another node. Top-down."""
    nodes = draft.nodes()
    targets = {target for node in nodes for _, target in node.secondary}
    return [
        phrase
        for phrase in draft.tree.phrases()
        if phrase in draft.kept or phrase in targets or phrase.secondary or _is_coindexed(phrase)
    ]


def _is_coindexed(node: Node) -> bool:
    return bool(node.function and _COINDEXED.search(node.function))


def _has_fixed_function(draft: Draft, node: Node) -> bool:
    return node in draft.with_function or _is_coindexed(node)


def _has_fixed_tag(draft: Draft, leaf: Node) -> bool:
    """A tag without a confidence is a treebank's, and no guess."""
    return leaf in draft.kept or leaf.confidence is None


def _parse(draft: Draft, parser: Reparser, fixed: list[Node]) -> Tree:
    """The parser's tree. It never sees empty elements, but its leaves count them."""
    yields, leaves = draft.yields(), draft.tree.leaves
    overt = [leaf.index for leaf in leaves if leaf.label != EMPTY_TAG]
    places = {index: place for place, index in enumerate(overt)}

    def constraint(label: str | None, words: int) -> Constraint:
        return label, [places[index] for index in positions(words) if index in places]

    required = [
        constraint(phrase.label if phrase.label in parser.phrase_labels else None, yields[phrase])
        for phrase in fixed
    ]
    required += [
        constraint(leaf.label, yields[leaf])
        for leaf in leaves
        if yields[leaf] and leaf.label in parser.tags and _has_fixed_tag(draft, leaf)
    ]
    taken = {yields[phrase] for phrase in fixed}
    forbidden = [
        constraint(*ban)
        for ban in draft.bans
        if ban.label in parser.phrase_labels or (ban.label is None and ban.words not in taken)
    ]
    words = [draft.tree.words[index] for index in overt]
    parsed = parser.reparse(words, required, [each for each in forbidden if each[1]])
    for leaf in parsed.leaves:
        leaf.index = overt[leaf.index]
    return parsed


def _merge(
    draft: Draft, fixed: list[Node], parsed: Tree, parsed_yields: dict[Node, int]
) -> tuple[dict[int, list[Node]], dict[Node, Node]]:
    """The new phrases over each set of words, top-down; and for each node, the parser's own."""
    yields, leaves = draft.yields(), draft.tree.leaves
    chains: dict[int, list[Node]] = defaultdict(list)
    for phrase in fixed:
        chains[yields[phrase]].append(phrase)
    proposed: dict[int, list[Node]] = defaultdict(list)
    for phrase in parsed.phrases():
        words = parsed_yields[phrase]
        crosses = any(words & other not in (0, words, other) for other in chains)
        if words and not crosses and not draft.is_banned(phrase.label, words):
            proposed[words].append(phrase)

    proposals = {leaves[node.index]: node for node in parsed.root.walk() if node.is_leaf}
    loose = {(p.label, yields[p]): p for p in draft.tree.phrases() if p not in fixed}
    for words, theirs in proposed.items():
        ours = chains[words]
        if not _is_subsequence(ours, theirs):
            proposals.update(zip(ours, theirs, strict=False))
            continue
        chains[words] = []
        for proposal in theirs:
            if ours and ours[0].label == proposal.label:
                phrase = ours.pop(0)
            else:
                phrase = loose.pop((proposal.label, words), Node(proposal.label))
            chains[words].append(phrase)
            proposals[phrase] = proposal
    return chains, proposals


def _is_subsequence(ours: list[Node], theirs: list[Node]) -> bool:
    labels = (node.label for node in theirs)
    return all(node.label in labels for node in ours)


def _assemble(
    draft: Draft, chains: dict[int, list[Node]], proposals: dict[Node, Node], parsed: Tree
) -> None:
    """Nest the phrases by their words, and then hang in punctuation and empty elements."""
    tree, yields, parents = draft.tree, draft.yields(), draft.parents()
    leaves = tree.leaves
    uncounted = [node for node in parents if not yields[node] and yields[parents[node]]]
    lowest = dict.fromkeys(positions(yields[tree.root]), tree.root)
    new_yields = {tree.root: yields[tree.root]}
    tree.root.children = []
    for words in sorted(chains, key=int.bit_count, reverse=True):
        for phrase in chains[words]:
            lowest[positions(words)[0]].children.append(phrase)
            lowest.update(dict.fromkeys(positions(words), phrase))
            phrase.children, new_yields[phrase] = [], words
    for index, phrase in lowest.items():
        phrase.children.append(leaves[index])

    ours = {proposal: node for node, proposal in proposals.items()} | {parsed.root: tree.root}
    parsed_parents = {child: node for node in parsed.root.walk() for child in node.children}
    for node in uncounted:
        home = parents[node]
        if node in proposals and node not in draft.placed:
            above = parsed_parents[proposals[node]]
            while above not in ours:
                above = parsed_parents[above]
            home = ours[above]
        elif home not in new_yields:
            home = [each for each, words in new_yields.items() if not yields[home] & ~words][-1]
        home.children.append(node)
