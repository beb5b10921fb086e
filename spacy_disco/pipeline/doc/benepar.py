"""The Span extensions that benepar's users know.

A Span has no gaps, so these show a discontinuous phrase as one phrase for each of its parts.
They are registered only once a component is built: claiming the names on import would break
benepar for anyone who merely installs this package.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from spacy.tokens import Span

from ...errors import AnnotationError
from ...treebanks.schemes.punctuation import is_punctuation
from ...trees import ROOT
from ...trees.notation import escape
from ...trees.records import spans_in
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


def _continuous(anchored: Anchored) -> dict[Bounds, _Chain]:
    record, tokens, words = anchored.record, anchored.tokens, anchored.words
    labels, shapes = record["label"], record["shape"]
    # The parts of the nodes nest, so this is their order from the top down.
    parts = sorted(
        (start, -end, node)
        for node, span in enumerate(spans_in(record))
        for start, end in components(span)
    )
    top, reach = [], 0
    for start, end, node in parts[1:]:
        if start >= reach and not (
            shapes[node] >= 0 and is_punctuation(words[start], labels[node])
        ):
            top.append((start, end, node))
        reach = max(reach, -end)
    # As in the Penn Treebank, the top phrase is the sentence, punctuation and all.
    if len(top) == 1 and shapes[top[0][2]] < 0:
        parts.remove(top[0])
        parts.insert(1, (*parts[0][:2], top[0][2]))
    stack = [_Chain((tokens[0], tokens[-1] + 1), None)]
    chains = {stack[0].bounds: stack[0]}
    for start, end, node in parts[1:]:
        bounds = tokens[start], tokens[-end - 1] + 1
        while stack[-1].bounds[1] < bounds[1]:
            stack.pop()
        if (chain := stack[-1]).bounds != bounds:
            chain = chains[bounds] = _Chain(bounds, chain.bounds)
            stack[-1].children.append(chain)
            stack.append(chain)
        if shapes[node] < 0:
            chain.labels += (labels[node],)
        else:
            chain.leaf = labels[node], words[start]
    return chains


def _chain_of(span: Span) -> _Chain:
    if not (len(span) and not (first := span[0]).is_space and not span[-1].is_space):
        if not (words := words_of(span)):
            return _Chain((span.start, span.end), None, is_blank=True)
        first, span = words[0], span.doc[words[0].i : words[-1].i + 1]
    anchored = load_around(first)
    if anchored.continuous is None:
        anchored.continuous = _continuous(anchored)
    if (chain := anchored.continuous.get((span.start, span.end))) is None:
        raise AnnotationError(f"{span.text!r} is not a constituent, nor a part of one.")
    return chain


def get_labels(span: Span) -> tuple[str, ...]:
    return _chain_of(span).labels


def get_parse_string(span: Span) -> str:
    def bracket(*texts: str) -> str:
        safe = (text.replace("(", "-LRB-").replace(")", "-RRB-") for text in texts)
        return " (" + " ".join(map(escape, safe))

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


def register_benepar_extensions() -> None:
    register_if_free(Span, "labels", getter=get_labels)
    register_if_free(Span, "parse_string", getter=get_parse_string)
    register_if_free(Span, "children", getter=get_children)
    register_if_free(Span, "constituents", getter=get_constituents)
    register_if_free(Span, "parent", getter=get_parent)
