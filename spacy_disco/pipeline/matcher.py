"""Searching the trees of a Doc, in the manner of spaCy's matchers."""

from collections.abc import Callable, Iterable, Iterator

from spacy.tokens import Doc, Span, Token
from spacy.vocab import Vocab

from ..errors import PatternError
from ..search import Pattern
from ..trees import Node, Tree
from ..trees.tree import positions
from .doc.anchors import Anchored, load_all, load_around, words_of
from .doc.constituent import Constituent, constituent

Found = Constituent | Token | Span
Match = tuple[int, Found]
OnMatch = Callable[["ConstituentMatcher", Doc | Span, int, list[Match]], object]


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
        self, key: str | int, patterns: Iterable[str], *, on_match: OnMatch | None = None
    ) -> None:
        """Add patterns to a rule. `on_match` gets the matcher, the Doc, `i` and the matches."""
        texts = list(patterns)
        if isinstance(patterns, str) or not all(isinstance(text, str) for text in texts):
            raise PatternError(f"The patterns of {key!r} must be a list of strings: ['NP < PP'].")
        compiled = [Pattern(text) for text in texts]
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

    def __call__(self, doclike: Doc | Span) -> list[Match]:
        """A `(match_id, found)` for each rule and node, sentence by sentence and top-down.

        A phrase is found as a Constituent, a tag as its Token, and the root as the sentence.
        In a Span only what lies wholly inside is found, although patterns see the whole tree.
        """
        span = doclike[:]
        matches = [
            (match_id, _found(span.doc, anchored, node))
            for anchored in (load_all(doclike) if isinstance(doclike, Doc) else _trees_of(span))
            for match_id, node in self._find(anchored, span.doc)
            if _is_inside(anchored, node, span)
        ]
        for place, (match_id, _) in enumerate(matches):
            if on_match := self._callbacks.get(match_id):
                on_match(self, doclike, place, matches)
        return matches

    def _find(self, anchored: Anchored, doc: Doc) -> Iterator[tuple[int, Node]]:
        tree = _with_token_attributes(anchored, doc)
        found = {
            match_id: {node for pattern in patterns for node in pattern.find(tree)}
            for match_id, patterns in self._patterns.items()
        }
        for node, original in zip(tree.root.walk(), anchored.tree.root.walk(), strict=True):
            yield from ((match_id, original) for match_id in found if node in found[match_id])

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
