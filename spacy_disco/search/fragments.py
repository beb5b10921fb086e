"""A fragment as a pattern, in the notation of `treebanks.formats.brackets.fragments`."""

import re

from ..errors import PatternError
from ..treebanks.formats.brackets.fragments import FragmentNode, read_fragment
from ..treebanks.formats.brackets.nesting import read_label
from ..trees.tree import positions
from . import conditions as c
from .reading import Reading, pattern_error

MAX_DEPTH = 150

_FRAGMENT = re.compile(r"\s*(?:\([^\s()<>\[\"/][^\s()]*\s*)+(?<=\s)[0-9]+=", re.ASCII)


def is_fragment(text: str) -> bool:
    return bool(_FRAGMENT.match(text))


def read_as_pattern(text: str) -> Reading:
    def error(at: int, cause: str) -> PatternError:
        return pattern_error(text, at, cause, kind="fragment")

    reading = Reading(text)
    conditions: dict[FragmentNode, c.Condition] = {}
    depths: dict[FragmentNode, int] = {}
    sites: dict[int, int] = {}  # The name of the node at each position.
    nodes = read_fragment(text, error, as_pattern=True)
    for name, node in enumerate(nodes):
        depths[node] = 1 + max((depths[child] for child in node.children), default=0)
        if depths[node] > MAX_DEPTH:
            raise error(0, f"brackets are nested more than {MAX_DEPTH} deep")
        reading.labels.add(read_label(node.name))
        parts: list[c.Condition] = [_has("label", read_label(node.name))]
        if node.word:
            parts.append(_has("word", node.word))
        if node.children:
            parts.append(c.Range("children", len(node.children), len(node.children)))
            parts += [c.child(n, conditions[child]) for n, child in enumerate(node.children, 1)]
        else:
            parts += [c.Range("spans", node.span.bit_count(), node.span.bit_count()), c.Name(name)]
            sites |= dict.fromkeys(positions(node.span), name)
        conditions[node] = c.AllOf(parts)
    first = min(sites)
    stretches = [c.Stretch(sites[at], at > first and at - 1 not in sites) for at in sorted(sites)]
    reading.condition = c.AllOf([conditions[nodes[-1]], *stretches])
    return reading


def _has(attribute: str, value: str) -> c.Text:
    return c.Text(c.Strings(attribute, frozenset([value])))
