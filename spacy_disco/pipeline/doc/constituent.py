"""A phrase as spaCy's users see it: in Tokens and Spans."""

from __future__ import annotations

from spacy.tokens import Doc, Span, Token

from ...trees import Node, Tree
from ...trees.excerpts import excerpt
from ...trees.notation import penn_escape, to_brackets
from ...trees.splitting import raise_discontinuities
from ...trees.tree import components, fan_out, positions
from .anchors import Anchored, load_around


class Constituent:
    """A phrase of a parsed Doc. Unlike a Span, it may have gaps.

    You get one from `doc._.constituents` or `token._.constituent`. Its `len` is the number of
    its `tokens`, which is never 0.

    Examples:
        >>> doc = nlp("Die Versicherung kann man sparen.")
        >>> phrase = doc[4]._.constituent
        >>> phrase.label, phrase.spans, phrase.head
        ('VP', [Die Versicherung, sparen], sparen)
        >>> len(phrase), phrase.start_char, phrase.end_char
        (3, 0, 32)
    """

    __slots__ = ("__weakref__", "_anchored", "_node", "doc")

    def __init__(self, doc: Doc, anchored: Anchored, node: Node) -> None:
        self.doc, self._anchored, self._node = doc, anchored, node

    @property
    def label(self) -> str:
        """The kind of phrase, such as `NP`. `spacy_disco.explain` says what it means."""
        return self._node.label

    @property
    def function(self) -> str | None:
        """The grammatical function in the parent, such as `SB` or `obj1`."""
        return self._node.function

    @property
    def confidence(self) -> float | None:
        """The parser's probability that this label covers exactly these words."""
        return self._node.confidence

    @property
    def tokens(self) -> list[Token]:
        """Its words, in the order of the sentence."""
        return [self._token(position) for position in positions(self._span)]

    @property
    def spans(self) -> list[Span]:
        """The contiguous parts."""
        return [
            self.doc[self._token(start).i : self._token(end - 1).i + 1]
            for start, end in components(self._span)
        ]

    @property
    def text(self) -> str:
        """The text of the parts, with ` ... ` for each gap."""
        return " ... ".join(span.text for span in self.spans)

    @property
    def start_char(self) -> int:
        """Where its first word starts in the Doc's text."""
        return self._token(components(self._span)[0][0]).idx

    @property
    def end_char(self) -> int:
        """Where its last word ends. Any gaps lie between the two; `spans` has the parts."""
        last = self._token(self._span.bit_length() - 1)
        return last.idx + len(last)

    @property
    def sent(self) -> Span:
        """The sentence that it is in."""
        first, last = self._token(0), self._token(len(self._anchored.tokens) - 1)
        has_sentences = "sents" in self.doc.user_hooks or self.doc.has_annotation("SENT_START")
        if has_sentences and last.i < (sentence := first.sent).end:
            return sentence
        # An assigned tree need not agree with the Doc's boundaries.
        return self.doc[first.i : last.i + 1]

    @property
    def parse_string(self) -> str:
        """Its own words in Penn brackets, in their order, and shaped as by `Tree.continuous`."""
        own = excerpt(self._anchored.tree, self._node)
        tree = own.continuous()
        if [top.label for top in tree.root.children] != [self.label]:
            # A wh-phrase would leave for the SBAR above, which is no part of this phrase.
            tree = raise_discontinuities(own)

        def content(node: Node) -> str:
            texts = [node.label, tree.words[node.index]] if node.is_leaf else [node.label]
            return " ".join(map(penn_escape, texts))

        [top] = tree.root.children
        return to_brackets(top, content)

    @property
    def is_discontinuous(self) -> bool:
        """Whether it has more than one part."""
        return fan_out(self._span) > 1

    @property
    def head(self) -> Token:
        """Its main word."""
        return self._token(self._anchored.heads[self._node])

    @property
    def parent(self) -> Constituent | None:
        """The phrase above it, or `None` at the top of a sentence."""
        return parent_of(self.doc, self._anchored, self._node)

    @property
    def children(self) -> list[Constituent | Token]:
        """Phrases and words, in the order of their first tokens."""
        return [
            self._token(child.index)
            if child.is_leaf
            else constituent(self.doc, self._anchored, child)
            for child in self._node.children
        ]

    @property
    def _span(self) -> int:
        return self._anchored.spans[self._node]

    def _token(self, position: int) -> Token:
        return self._anchored.token(self.doc, position)

    def _picture(self) -> Tree:
        """What `render` draws."""
        return excerpt(self._anchored.tree, self._node, show_gaps=True)

    def __len__(self) -> int:
        return self._span.bit_count()

    def __reduce__(self) -> tuple:
        """With its Doc, and its place among the phrases of its sentence."""
        return _unpickle, (
            self.doc,
            self._token(0).i,
            self._anchored.tree.phrases().index(self._node),
        )

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Constituent({self.label}, {self.text!r})"


def constituent(doc: Doc, anchored: Anchored, node: Node) -> Constituent:
    """The same object for as long as anyone holds it."""
    return anchored.constituents.setdefault(node, Constituent(doc, anchored, node))


def parent_of(doc: Doc, anchored: Anchored, node: Node) -> Constituent | None:
    parent = anchored.parents[node]
    return None if parent is anchored.tree.root else constituent(doc, anchored, parent)


def _unpickle(doc: Doc, word: int, place: int) -> Constituent:
    anchored = load_around(doc[word])
    return constituent(doc, anchored, anchored.tree.phrases()[place])
