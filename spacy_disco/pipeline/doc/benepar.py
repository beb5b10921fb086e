"""The extensions that benepar's users know.

A Span has no gaps, so these show each tree in the shape of `Tree.continuous`.
They are registered only once a component is built: claiming the names on import would break
benepar for anyone who merely installs this package.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from spacy.tokens import Span, Token

from ...errors import AnnotationError
from ...treebanks.schemes.continuous import as_sentence
from ...trees import ROOT
from ...trees.notation import penn_escape
from ...trees.tree import components
from .anchors import Anchored, load_around, words_of
from .extensions import register_if_free

Bounds = tuple[int, int]
"""Of a Span, in tokens."""


@dataclass(slots=True)
class _Chain:
    """All nodes over one Span."""

    bounds: Bounds
    parent: Bounds | None
    labels: tuple[str, ...] = ()
    """Of the phrases, from the top down."""
    leaf: tuple[str, str] | None = None
    """The tag and the word."""
    children: list["_Chain"] = field(default_factory=list)
    is_blank: bool = False
    """A sentence may be all white space."""


def _chains(anchored: Anchored) -> dict[Bounds, _Chain]:
    tree, tokens = as_sentence(anchored.tree), anchored.tokens
    _, *nodes = tree.root.walk()
    spans = tree.spans()
    stack = [_Chain((tokens[0], tokens[-1] + 1), None)]
    chains = {stack[0].bounds: stack[0]}
    for node in nodes:
        [(start, end)] = components(spans[node])
        bounds = tokens[start], tokens[end - 1] + 1
        while stack[-1].bounds[1] < bounds[1]:
            stack.pop()
        if (chain := stack[-1]).bounds != bounds:
            chain = chains[bounds] = _Chain(bounds, chain.bounds)
            stack[-1].children.append(chain)
            stack.append(chain)
        if node.is_leaf:
            chain.leaf = node.label, tree.words[start]
        else:
            chain.labels += (node.label,)
    return chains


def _chain_of(span: Span) -> _Chain:
    if not (len(span) and not (first := span[0]).is_space and not span[-1].is_space):
        if not (words := words_of(span)):
            return _Chain((span.start, span.end), None, is_blank=True)
        first, span = words[0], span.doc[words[0].i : words[-1].i + 1]
    anchored = load_around(first)
    if anchored.continuous is None:
        anchored.continuous = _chains(anchored)
    if (chain := anchored.continuous.get((span.start, span.end))) is None:
        raise AnnotationError(f"{span.text!r} is not a constituent.")
    return chain


def get_labels(span: Span) -> tuple[str, ...]:
    return _chain_of(span).labels


def get_parse_string(span: Span) -> str:
    def bracket(*texts: str) -> str:
        return " (" + " ".join(map(penn_escape, texts))

    pieces: list[str] = []
    stack: list[_Chain | str] = [_chain_of(span)]
    while stack:
        if isinstance(chain := stack.pop(), str):
            pieces.append(chain)
            continue
        labels = chain.labels or (() if chain.leaf or chain.is_blank else (ROOT,))
        pieces += map(bracket, labels)
        if chain.leaf:
            pieces.append(bracket(*chain.leaf) + ")")
        stack += [")" * len(labels), *reversed(chain.children)]
    return "".join(pieces)[1:]


def get_children(span: Span) -> Iterator[Span]:
    return (Span(span.doc, *child.bounds) for child in _chain_of(span).children)


def get_constituents(span: Span) -> Iterator[Span]:
    doc, stack, found = span.doc, [_chain_of(span)], []
    while stack and not stack[-1].is_blank:
        found.append((chain := stack.pop()).bounds)
        stack += reversed(chain.children)
    return (Span(doc, start, end) for start, end in found)


def get_parent(span: Span) -> Span | None:
    bounds = _chain_of(span).parent
    return None if bounds is None else Span(span.doc, *bounds)


def _of_token(getter: Callable[[Span], Any], token: Token) -> Any:
    return getter(token.doc[token.i : token.i + 1])


def register_benepar_extensions() -> None:
    register_if_free(Span, "labels", getter=get_labels)
    register_if_free(Span, "parse_string", getter=get_parse_string)
    register_if_free(Span, "children", getter=get_children)
    register_if_free(Span, "constituents", getter=get_constituents)
    register_if_free(Span, "parent", getter=get_parent)
    register_if_free(Token, "labels", getter=partial(_of_token, get_labels))
    register_if_free(Token, "parse_string", getter=partial(_of_token, get_parse_string))
    register_if_free(Token, "parent", getter=partial(_of_token, get_parent))
