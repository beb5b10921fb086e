"""Rules and fragments in the shape that the engine needs, with the same probabilities."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...treebanks.formats.brackets.fragments import FragmentNode
from ...trees.tree import fan_out
from ..productions import Symbol, yield_of
from .fragment_files import WeightedFragment
from .records import Entry, FileLine, Rule
from .symbols import Binary, SymbolTable
from .yields import Gaps, fan_out_of, swapped, with_gaps_closed

Word = tuple[Symbol, str]
Preorder = tuple[Binary | Word | None, ...]
"""The productions of a fragment, with `None` for a substitution site."""

_COVER = 1e-4
"""Times the least weight under its label: that of a production which is no fragment itself."""

logger = logging.getLogger(__name__)


@dataclass
class NormalForm:
    table: SymbolTable
    rules: dict[Binary, float] = field(default_factory=lambda: defaultdict(float))
    words: dict[Word, float] = field(default_factory=lambda: defaultdict(float))
    fragments: dict[Preorder, float] = field(default_factory=lambda: defaultdict(float))
    """Those with more than one production."""


def normalize_rules(
    rules: Sequence[Rule], entries: Sequence[Entry], start: str | None, plain_labels: bool
) -> NormalForm:
    """Rewrite the rules that the start symbol reaches.

    To the engine, a node's parts are the runs of its words, so a gap is never empty. A rule such
    as `S(xy) -> A(x, y)` therefore leads to a copy of A's rules in which that gap is closed.
    """
    table = SymbolTable(((r.parent, r.weight) for r in rules), entries, start, plain_labels)
    fan_outs = _consistent_fan_outs(rules, entries, table)
    table.add_goal(any(table.start in rule.children for rule in rules))
    form = NormalForm(table)
    by_parent = defaultdict(list)
    for rule in rules:
        if rule.yields[0][0] == 1:
            rule = rule._replace(children=rule.children[::-1], yields=swapped(rule.yields))
        by_parent[rule.parent].append(rule)
    reached: list[tuple[str, Gaps]] = [(table.start, frozenset())]
    seen = set(reached)
    for name, closed in reached:
        for rule in by_parent[name]:
            yields, below = with_gaps_closed(rule.yields, closed)
            uses = list(zip(rule.children, below, strict=True))
            children = [table.child(child, fan_outs[child], gaps) for child, gaps in uses]
            parent = table.phrase(name, fan_outs[name], closed)
            form.rules[table.binarized(parent, children, yields)[-1]] += rule.weight
            reached += [use for use in dict.fromkeys(uses) if use not in seen]
            seen.update(uses)
    if unreached := by_parent.keys() - {name for name, _ in reached}:
        rule = next(rule for rule in rules if rule.parent in unreached)
        logger.warning(
            "%s: left out, as is every rule that %s does not reach", rule.place, table.start
        )
    for entry in entries:
        form.words[table.tag(entry.tag), entry.word] += entry.weight
    form.rules |= table.implied
    return form


def _consistent_fan_outs(
    rules: Sequence[Rule], entries: Sequence[Entry], table: SymbolTable
) -> dict[str, int]:
    first: dict[str, tuple[int, FileLine]] = {
        entry.tag: (1, entry.place) for entry in entries[::-1]
    }
    for rule in rules:
        if rule.parent == table.start and len(rule.yields) > 1:
            raise rule.place.error(f"the start symbol {table.start} cannot have a gap")
        uses = [(child, fan_out_of(n, rule.yields)) for n, child in enumerate(rule.children)]
        for name, parts in [(rule.parent, len(rule.yields)), *uses]:
            if name not in table.phrase_weights and name not in table.tag_weights:
                raise rule.place.error(f"{name} is neither the parent of a rule nor a word's tag")
            before, place = first.setdefault(name, (parts, rule.place))
            if parts != before:
                raise rule.place.error(f"{name} has fan-out {parts} here, but {before} in {place}")
    return {name: parts for name, (parts, _) in first.items()}


def normalize_fragments(
    fragments: Sequence[WeightedFragment], start: str | None, plain_labels: bool
) -> NormalForm:
    """Binarize the fragments. Every production in them becomes a rule, as the engine needs."""
    phrases, entries = [], []
    for nodes, weight, place in fragments:
        for node in nodes:
            share = weight if node is nodes[-1] else 0
            if node.children:
                phrases.append((node.name, share))
            elif node.word is not None:
                entries.append(Entry(node.word, node.name, share, place))
    table = SymbolTable(phrases, entries, start, plain_labels)
    inner = {node.name for fragment in fragments for node in fragment.nodes[:-1]}
    if unfilled := inner - table.phrase_weights.keys() - table.tag_weights.keys():
        logger.warning("No fragment can fill these sites: %s", ", ".join(sorted(unfilled)))
    table.add_goal(table.start in inner)

    form = NormalForm(table)
    least: dict[Symbol, float] = {}
    needed: dict[Binary | Word, None] = {}
    for nodes, weight, _ in fragments:
        preorder = _preorder(nodes, table)
        top, *below = filter(None, preorder)
        least[top[0]] = min(weight, least.get(top[0], weight))
        needed |= dict.fromkeys((top, *below))
        if below:
            form.fragments[preorder] += weight
        elif isinstance(top, Binary):
            form.rules[top] += weight
        else:
            form.words[top] += weight
    form.rules |= table.implied
    for production in needed:
        cover = _COVER * least.get(production[0], 1)
        if isinstance(production, Binary):
            form.rules.setdefault(production, cover)
        else:
            form.words.setdefault(production, cover)
    return form


def _preorder(nodes: Sequence[FragmentNode], table: SymbolTable) -> Preorder:
    done: dict[FragmentNode, tuple[Symbol, Preorder]] = {}
    for node in nodes:
        if node.word is not None:
            done[node] = table.tag(node.name), ((table.tag(node.name), node.word),)
        elif not node.children:
            done[node] = table.child(node.name, fan_out(node.span)), (None,)
        else:
            symbol = table.phrase(node.name, fan_out(node.span))
            children, below = zip(*map(done.pop, node.children), strict=True)
            yields = yield_of([child.span for child in node.children])
            *added, top = table.binarized(symbol, children, yields)
            left = below[0]
            for rule, right in zip(added, below[1:], strict=False):
                # An added node over two sites is a site itself, as its one rule has weight 1.
                left = (rule, *left, *right) if any(left + right) else (None,)
            done[node] = symbol, (top, *left, *(below[-1] if len(below) > 1 else ()))
    return done[nodes[-1]][1]
