"""Searching the trees of a Doc, in the manner of spaCy's matchers."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, Literal, overload

from spacy.tokens import Doc, Span, Token
from spacy.vocab import Vocab

from .. import search
from ..errors import PatternError
from ..search import Pattern
from ..search.patterns import Syntax
from ..trees import Node, Tree
from ..trees.tree import positions
from .doc.anchors import Anchored, load_all, load_around, words_of
from .doc.constituent import Constituent, constituent

Found = Constituent | Token | Span
Match = tuple[int, Found]
NamedMatch = tuple[int, Found, dict[str, Found]]
OnMatch = Callable[["ConstituentMatcher", Doc | Span, int, list[Any]], object]


class ConstituentMatcher:
    """Finds the nodes that fit patterns such as `VP[gaps>0] < VVINF`.

    Args:
        vocab: The pipeline's vocabulary, which keeps the names of the rules.

    Examples:
        >>> matcher = ConstituentMatcher(nlp.vocab)
        >>> matcher.add("GAP", ["VP[gaps>0]"])
        >>> [found.text for _, found in matcher(nlp("Die Versicherung kann man sparen."))]
        ['Die Versicherung ... sparen']
    """

    def __init__(self, vocab: Vocab) -> None:
        self.vocab = vocab
        self._patterns: dict[int, list[Pattern]] = {}
        self._callbacks: dict[int, OnMatch | None] = {}

    def add(
        self,
        key: str | int,
        patterns: Iterable[str | Pattern],
        *,
        on_match: OnMatch | None = None,
        syntax: Syntax = "native",
    ) -> None:
        """Add patterns to a rule. `on_match` gets the matcher, the Doc, `i` and the matches.

        `syntax` is that of the strings. For the other options of a `Pattern`, pass one.
        """
        is_list = not isinstance(patterns, str | Pattern)
        given = list(patterns) if is_list else []
        if not is_list or not all(isinstance(each, str | Pattern) for each in given):
            raise PatternError(f"The patterns of {key!r} must be a list of strings: ['NP < PP'].")
        compiled = [Pattern(p, syntax=syntax) if isinstance(p, str) else p for p in given]
        match_id = self.vocab.strings.add(key) if isinstance(key, str) else key
        self._patterns.setdefault(match_id, []).extend(compiled)
        self._callbacks[match_id] = on_match

    def remove(self, key: str | int) -> None:
        if key not in self:
            raise PatternError(f"The matcher has no rule {key!r}.")
        del self._patterns[self._id(key)], self._callbacks[self._id(key)]

    def get(self, key: str | int) -> tuple[OnMatch | None, list[str]] | None:
        """The callback and the patterns of a rule."""
        if key not in self:
            return None
        return self._callbacks[self._id(key)], [p.text for p in self._patterns[self._id(key)]]

    def __contains__(self, key: str | int) -> bool:
        return self._id(key) in self._patterns

    def __len__(self) -> int:
        return len(self._patterns)

    @overload
    def __call__(self, doclike: Doc | Span, *, with_names: Literal[False] = ...) -> list[Match]: ...

    @overload
    def __call__(self, doclike: Doc | Span, *, with_names: Literal[True]) -> list[NamedMatch]: ...

    def __call__(self, doclike: Doc | Span, *, with_names: bool = False) -> list[Any]:
        """A `(match_id, found)` for each rule and node, sentence by sentence and top-down.

        A phrase is found as a Constituent, a tag as its Token, and the root as the sentence.
        In a Span only what lies wholly inside is found, although patterns see the whole tree.

        Args:
            doclike: What to search.
            with_names: Give `(match_id, found, named)`, where `named` has what was found for each
                name in the pattern. A node then comes once for each way to choose those.
        """
        span = doclike[:]
        matches: list[Any] = []
        for anchored in load_all(doclike) if isinstance(doclike, Doc) else _trees_of(span):
            for match_id, node, nodes in self._find(anchored, span.doc, with_names):
                if _is_inside(anchored, node, span):
                    found = _found(span.doc, anchored, node)
                    named = {name: _found(span.doc, anchored, n) for name, n in nodes.items()}
                    matches.append((match_id, found, named) if with_names else (match_id, found))
        for place, (match_id, *_) in enumerate(matches):
            if on_match := self._callbacks.get(match_id):
                on_match(self, doclike, place, matches)
        return matches

    def _find(
        self, anchored: Anchored, doc: Doc, with_names: bool
    ) -> Iterator[tuple[int, Node, dict[str, Node]]]:
        tree = _with_token_attributes(anchored, doc)
        originals = dict(zip(tree.root.walk(), anchored.tree.root.walk(), strict=True))
        found: dict[Node, dict[tuple[int, frozenset], dict[str, Node]]] = {}
        for match_id, patterns in self._patterns.items():
            for pattern in patterns:
                if with_names:
                    matches = pattern.matches(tree)
                else:
                    matches = [search.Match(node, {}) for node in pattern.find(tree)]
                for node, named in matches:
                    found.setdefault(node, {})[match_id, frozenset(named.items())] = named
        for node, original in originals.items():
            for (match_id, _), named in found.get(node, {}).items():
                yield match_id, original, {name: originals[each] for name, each in named.items()}

    def _id(self, key: str | int) -> int:
        return self.vocab.strings[key] if isinstance(key, str) else key


def _trees_of(span: Span) -> Iterator[Anchored]:
    last = -1
    for word in words_of(span):
        if word.i > last:
            anchored = load_around(word)
            last = anchored.tokens[-1]
            yield anchored


def _with_token_attributes(anchored: Anchored, doc: Doc) -> Tree:
    """A copy of the tree with the lemmas and morphology that other components have set."""
    tree = anchored.tree.copy()
    for leaf, index in zip(tree.leaves, anchored.tokens, strict=True):
        leaf.lemma = doc[index].lemma_ or leaf.lemma
        leaf.morph = str(doc[index].morph) or leaf.morph
    return tree


def _is_inside(anchored: Anchored, node: Node, span: Span) -> bool:
    words = positions(anchored.spans[node])
    return span.start <= anchored.tokens[words[0]] and anchored.tokens[words[-1]] < span.end


def _found(doc: Doc, anchored: Anchored, node: Node) -> Found:
    if node.is_leaf:
        return doc[anchored.tokens[node.index]]
    if node is anchored.tree.root:
        return doc[anchored.tokens[0] : anchored.tokens[-1] + 1]
    return constituent(doc, anchored, node)
