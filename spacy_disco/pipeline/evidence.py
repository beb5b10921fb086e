"""Parsing a sentence with all that the pipeline knows of it: tags, dependencies, span scores."""

from collections.abc import Callable, Sequence
from functools import partial

from spacy.tokens import Token

from ..errors import AnnotationError
from ..neural.dependencies.scorer import DependencyParse
from ..parsing.input.readings import Trust
from ..parsing.parser import Parser
from ..parsing.pruning.span_scores import SpanScores, blend
from ..trees import Tree
from ..trees.retokenizing import split_leaves
from .dependency_scoring import Learned
from .hyphens import hyphenated, keeps_hyphens
from .mixing import say_for
from .upstream import parse_of


class TokenParser:
    """A `Parser` for spaCy's tokens."""

    def __init__(
        self, parser: Parser, tags: str, is_starter: bool, learned: Learned | None = None
    ) -> None:
        self._parser, self._tags, self._is_starter, self._learned = (
            parser,
            tags,
            is_starter,
            learned,
        )
        self._joins_hyphens = tags != "doc" and keeps_hyphens(parser.grammar)

    def job(self, tokens: list[Token], network: Sequence[SpanScores]) -> Callable[[], Tree]:
        """Read the tokens now. The job may then run on any thread."""
        words = hyphenated(tokens) if self._joins_hyphens and not network else []
        if not 0 < len(words) < len(tokens):
            return self._job([[token] for token in tokens], network)
        job = self._job(words, network)
        pieces, tags = [[token.text for token in word] for word in words], self._tags_of(tokens)

        def parse_and_split() -> Tree:
            tree = split_leaves(job(), pieces)
            is_piece = [len(word) > 1 for word in pieces for _ in word]
            for each in (tree, *tree.alternatives):
                for leaf, tag, word in zip(each.leaves, tags, each.words, strict=True):
                    if is_piece[leaf.index]:
                        leaf.label = "HYPH" if word == "-" else tag or leaf.label
            return tree

        return parse_and_split

    def _job(self, words: list[list[Token]], network: Sequence[SpanScores]) -> Callable[[], Tree]:
        texts = ["".join(token.text for token in word) for word in words]
        given = self._tags_of([word[0] for word in words])
        tags = [tag if len(word) == 1 else "" for tag, word in zip(given, words, strict=True)]
        return partial(
            self._parse, texts, tags, network, parse_of(words) if self._learned else None
        )

    def _tags_of(self, tokens: Sequence[Token]) -> list[str]:
        tags = ["" if self._tags == "lexicon" else token.tag_ for token in tokens]
        if self._tags == "doc" and not any(tags):
            raise AnnotationError(
                "disco_parser has tags='doc', but this Doc has no tags. Put a tagger before it, "
                "or set tags='auto'."
            )
        return tags

    def _parse(
        self,
        words: list[str],
        tags: list[str],
        scores: Sequence[SpanScores],
        dependencies: DependencyParse | None,
    ) -> Tree:
        trust: Trust = "likely" if self._is_starter else "doubtful"
        if self._learned and dependencies:
            say = say_for(words, self._learned, self._is_starter, self._parser.settings)
            pieces = map(dependencies.piece, self._parser.pieces(words))
            own = [self._learned.scorer.scores(piece, say.dependencies) for piece in pieces]
            mixed = [blend(*both, say.beside_network) for both in zip(scores, own, strict=False)]
            trust, scores = say.tags, mixed or own
        is_binding = self._tags == "doc"
        return self._parser.parse(
            words, tags, is_binding, scores, "binding" if is_binding else trust
        )
