"""A search pattern from the parts of an example tree that the user has clicked."""

import re
from collections.abc import Mapping, Set
from typing import Literal

from ..errors import PatternError
from ..search.blocks import Block
from ..search.syntax import written
from ..trees import Node, Tree

Part = Literal["label", "function", "word"]
Syntax = Literal["native", "tregex"]

_PLAIN = re.compile(r"[^\W\d_][^\W_]*")
_SPECIAL = re.compile(r"[\\/.^$*+?()\[\]{}|]")


def pattern_of(tree: Tree, chosen: Mapping[Node, Set[Part]], syntax: Syntax) -> str:
    """It matches the lowest node that has all the chosen ones, and leaves word order open."""
    if not chosen:
        return ""
    below: dict[Node, list[Node]] = {}
    for node in tree.root.bottom_up():
        below[node] = [child for child in node.children if child in chosen or below[child]]
    spans, block = tree.spans(), Block.from_trees([tree], {"gaps"})
    with_gaps = {node for n, node in enumerate(tree.root.walk()) if block.value("gaps", 0, n)}

    def next_mentioned(node: Node) -> Node:
        """Nodes that were not chosen are passed over, unless the pattern branches there."""
        while node not in chosen and len(below[node]) == 1:
            [node] = below[node]
        return node

    def described(node: Node) -> str:
        parts = chosen.get(node, frozenset())
        word = tree.words[node.index] if "word" in parts and node.is_leaf else None
        label = node.label if "label" in parts else None
        function = node.function if "function" in parts else None
        if syntax == "tregex":
            return _tregex_node(label, None if node.is_leaf else function, word)
        return _native_node(label, function, word, bool(label) and node in with_gaps)

    def pattern_at(node: Node) -> str:
        links: list[tuple[str, list[Node]]] = []
        alike: dict[str, list[Node]] = {}
        for child in below[node]:
            target = next_mentioned(child)
            if target is not child:
                links.append(("<<", [target]))
            elif described(child) in alike:
                alike[described(child)].append(child)
            else:
                alike[described(child)] = [child]
                links.append(("<", alike[described(child)]))
        return " ".join([described(node), *(f"{sign} {sisters(run)}" for sign, run in links)])

    def sisters(run: list[Node]) -> str:
        """`S < NP < NP` would be content with one NP."""
        text = pattern_at(run[0])
        if len(run) > 1:
            is_before = spans[run[0]] < spans[run[1]] & -spans[run[1]]
            text += f" {'$..' if is_before else '$'} {sisters(run[1:])}"
        return f"({text})" if re.search(r" [<$]", text) else text

    try:
        return pattern_at(next_mentioned(tree.root))
    except RecursionError:
        raise PatternError("This tree is too deep for a pattern. Choose fewer nodes.") from None


def _native_node(label: str | None, function: str | None, word: str | None, has_gap: bool) -> str:
    tests = [f"function={written(function)}"] if function else []
    tests += [f"word={written(word)}"] if word else []
    tests += ["gaps>0"] if has_gap else []
    attributes = f"[{', '.join(tests)}]" if tests else ""
    return (written(label) if label else "") + attributes or "*"


def _tregex_node(label: str | None, function: str | None, word: str | None) -> str:
    """There a word is a node, a phrase's function is part of its label, and a tag has none."""
    if function and not function.startswith("="):  # Penn's gapping is written `NP=2`.
        function = f"-{function}"
    if label and function:
        node = _exactly(label + function)
    elif label:
        node = f"@{label}" if _PLAIN.fullmatch(label) else f"/^{_escaped(label)}([-=]|$)/"
    else:
        node = f"/{_escaped(function)}$/" if function else "__"
    return f"{node} < {_exactly(word)}" if word else node


def _exactly(text: str) -> str:
    is_plain = all(_PLAIN.fullmatch(piece) for piece in text.split("-"))
    return text if is_plain else f"/^{_escaped(text)}$/"


def _escaped(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", text)
