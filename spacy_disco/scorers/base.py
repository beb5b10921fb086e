"""The one way in for an opinion on a sentence's phrases."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from spacy.tokens import Doc

from ..grammars.parts import Part
from ..parsing.input.scores import Mixing, Phrase, PhraseScores, Scores
from ..parsing.input.trust import Trust


class Dependencies(NamedTuple):
    """A dependency parse, as an earlier component made it. Each list has an item for each word."""

    words: list[str]
    tags: list[str]
    heads: list[int]
    """Positions. A root has its own, or one outside the sentence."""
    relations: list[str]

    def piece(self, words: slice) -> "Dependencies":
        heads = [head - words.start for head in self.heads[words]]
        return Dependencies(self.words[words], self.tags[words], heads, self.relations[words])


class Evidence(NamedTuple):
    """What is known of a sentence before it is parsed."""

    words: list[str]
    tags: list[str] | None = None
    trust: Trust = "binding"
    """In the tags."""
    dependencies: Dependencies | None = None
    constraints: Mapping[Phrase, bool] = MappingProxyType({})
    """Whether each of these phrases is required, or else forbidden."""
    doc: Doc | None = None
    tokens: Sequence[int] = ()
    """The place of each word in the `doc`."""

    def piece(self, words: slice) -> "Evidence":
        """A part of a sentence that is too long to parse whole."""
        return Evidence(
            self.words[words],
            self.tags and self.tags[words],
            self.trust,
            self.dependencies and self.dependencies.piece(words),
            doc=self.doc,
            tokens=self.tokens[words],
        )


class Scorer(ABC):
    """Gives probabilities for labels over sets of words, with or without gaps.

    docs/architecture.md has an example.
    """

    mixing: Mixing | None = Mixing(power=1, share=0.5)
    """How much it counts. With `None`, the settings `scorer_power` and `scorer_share` say."""
    is_binding = False
    """Whether its phrases are constraints: required with probability 1, and forbidden with 0. It
    then gets whole sentences, where the others get the pieces of a long one."""
    needs_docs = False
    """Whether it reads `Evidence.doc`. It then gets a whole batch, on the calling thread. The
    others get a few sentences at a time, on any number of threads at once."""
    parts: Sequence[Part] | None = None
    """The columns of its `SpanScores`, if it gives those in place of `PhraseScores`."""

    @abstractmethod
    def score(self, sentences: Sequence[Evidence]) -> Iterable[Scores | None]:
        """The scores for each sentence, or `None` for no opinion."""

    def mixing_for(self, sentence: Evidence) -> Mixing | None:
        return self.mixing


class ConstraintScorer(Scorer):
    """Is sure of the phrases that the user has required or forbidden."""

    is_binding = True

    def score(self, sentences: Sequence[Evidence]) -> Iterable[PhraseScores | None]:
        for sentence in sentences:
            known = sentence.constraints
            yield PhraseScores.of(known, len(sentence.words)) if known else None
