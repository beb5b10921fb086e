"""The phrases that a user requires or forbids: in a Doc's spans, or in a call to `reparse`."""

import warnings
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from itertools import accumulate, combinations, islice
from operator import index as as_index
from typing import NamedTuple

from spacy.tokens import Doc, Span, Token

from ...errors import AnnotationError
from ...grammars.grammar import Grammar
from ...parsing.input.scores import Phrase
from ...treebanks.schemes.punctuation import is_mark
from ..doc.words import Words

Item = tuple[str | None, Iterable[int | Token]]
"""A label or `None`, and tokens by their places in the Doc."""


class KnownLabels(NamedTuple):
    phrases: frozenset[str]
    tags: frozenset[str]

    @classmethod
    def of(cls, grammar: Grammar) -> "KnownLabels":
        phrases = frozenset(grammar.labels)
        return cls(phrases, frozenset(grammar.rules.tags) - phrases)

    def fits(self, label: str, n_words: int) -> bool:
        return label in self.phrases or (label in self.tags and n_words == 1)

    def complaint(self, label: str) -> str:
        kind = "a tag, which only one word can have" if label in self.tags else "not the grammar's"
        return f"The label {label!r} is {kind}. Its phrases are: {', '.join(sorted(self.phrases))}."


class DocConstraints:
    """Those of `doc.spans[key]`, or of `doc.ents`. A Doc without the key has none."""

    def __init__(self, doc: Doc, key: str, labels: KnownLabels) -> None:
        self._key, self._labels = key, labels
        spans = doc.ents if key == "ents" else doc.spans.get(key, ())
        self._spans = sorted(
            filter(len, map(_trimmed, spans)), key=lambda span: (span.start, -span.end)
        )
        enclosing: list[Span] = []
        for span in self._spans:
            while enclosing and enclosing[-1].end <= span.start:
                enclosing.pop()
            if enclosing and enclosing[-1].end < span.end:
                raise AnnotationError(
                    f"The constraints {_shown(enclosing[-1])} and {_shown(span)} cross, so no tree "
                    f"can have both. Remove one from doc.spans[{key!r}]."
                )
            enclosing.append(span)
        self._reach = list(accumulate((span.end for span in self._spans), max))

    def of(self, words: Words) -> tuple[dict[Phrase, bool], bool]:
        """The requirements on a sentence, and whether those are all that touch it.

        A span that leaves the sentence is left out, and so are two tags for one word.
        """
        start, end = words.bounds
        found, is_all = [], True
        for span in islice(self._spans, bisect_left(self._reach, start + 1), None):
            if span.start >= end:
                break
            if start <= span.start and span.end <= end:
                first, last = (bisect_left(words.tokens, edge) for edge in (span.start, span.end))
                found.append((self._label(span, last - first), tuple(range(first, last))))
            elif span.end > start:
                is_all = False
        tagged = {phrase for phrase in found if phrase[0] in self._labels.tags}
        rivals = {a for a in tagged for b in tagged if a != b and a[1] == b[1]}
        return {phrase: True for phrase in found if phrase not in rivals}, is_all and not rivals

    def _label(self, span: Span, n_words: int) -> str | None:
        if self._labels.fits(span.label_, n_words):
            return span.label_
        if span.label_ and self._key != "ents":
            warnings.warn(
                f"A span in doc.spans[{self._key!r}] may get any label. "
                + self._labels.complaint(span.label_),
                stacklevel=1,
            )
        return None


class CallConstraints:
    """The arguments of `reparse`, checked against the grammar and each other."""

    def __init__(self, words: Words, tags: list[str] | None, labels: KnownLabels) -> None:
        self._words, self._labels = words, labels
        self._places = {token: place for place, token in enumerate(words.tokens)}
        tagged = enumerate(zip(words.texts, tags or [""] * len(words.texts), strict=True))
        self._marks = {place for place, (word, tag) in tagged if is_mark(word, tag)}

    def of(
        self, require: Iterable[Item], forbid: Iterable[Item], standing: Mapping[Phrase, bool]
    ) -> dict[Phrase, bool]:
        """With those of the Doc's own, `standing` ones that the call does not overrule."""
        wanted = [(self._phrase(item, True), True) for item in require]
        wanted += [(self._phrase(item, False), False) for item in forbid]
        # A mark counts where a constraint has nothing else.
        phrases = [*standing, *(phrase for phrase, _ in wanted)]
        ignored = self._marks.difference(*(p for _, p in phrases if self._marks.issuperset(p)))
        for first, second in combinations(wanted, 2):
            if conflict := self._conflict(first, second, ignored):
                raise AnnotationError(
                    f"No tree can obey both {self._shown(first[0])} and {self._shown(second[0])}: "
                    f"{conflict}. Leave one out."
                )
        found = dict(wanted)
        named = {self._words_of(phrase) for phrase, is_required in wanted if is_required}
        for phrase in standing:
            conflicts = (self._conflict((phrase, True), other, ignored) for other in wanted)
            if self._words_of(phrase) not in named and not any(conflicts):
                found.setdefault(phrase, True)
        self._check_labels_are_left(found)
        return found

    def _words_of(self, phrase: Phrase) -> frozenset[int]:
        """Without the marks, unless it has nothing else."""
        places = frozenset(phrase[1])
        return places - self._marks or places

    def _check_labels_are_left(self, constraints: Mapping[Phrase, bool]) -> None:
        banned = {(p[0], self._words_of(p)) for p in constraints if not constraints[p]}
        for phrase in filter(constraints.__getitem__, constraints):
            words = self._words_of(phrase)
            if len(words) > 1 and all((label, words) in banned for label in self._labels.phrases):
                raise AnnotationError(
                    f"No tree can have {self._shown(phrase)}: every label is forbidden there. "
                    "Leave one out."
                )

    def _phrase(self, item: Item, is_required: bool) -> Phrase:
        try:
            label, tokens = item
            indices = {token.i if isinstance(token, Token) else as_index(token) for token in tokens}
        except (TypeError, ValueError):
            raise AnnotationError(
                f"A constraint is a label or None, and the indices of its tokens, as in "
                f"('NP', [0, 1]). It cannot be {item!r}."
            ) from None
        start, end = self._words.bounds
        places = tuple(sorted(self._places[index] for index in indices if index in self._places))
        if not places or min(indices) < start or max(indices) >= end:
            raise AnnotationError(
                f"The constraint {(label, sorted(indices))} must name words of its sentence, which "
                f"has the Doc's tokens {start} to {end - 1}."
            )
        if label is not None:
            label = str(label)
            if not self._labels.fits(label, len(places)):
                raise AnnotationError(self._labels.complaint(label))
        if label in self._labels.tags and not is_required:
            raise AnnotationError(f"The tag {label!r} cannot be forbidden. Require the right one.")
        return label, places

    def _conflict(
        self, first: tuple[Phrase, bool], second: tuple[Phrase, bool], ignored: set[int]
    ) -> str | None:
        """A requirement comes before a ban."""
        ((label, places), is_required), ((other_label, others), is_also_required) = first, second
        ours, theirs = set(places) - ignored, set(others) - ignored
        is_same = self._words_of(first[0]) == self._words_of(second[0])
        if is_also_required and ours & theirs and not (ours <= theirs or theirs <= ours):
            return "they cross"
        if is_also_required and is_same and label != other_label:
            return "a word has one tag" if {label, other_label} <= self._labels.tags else None
        if is_required and not is_also_required and is_same and label not in self._labels.tags:
            return "it is required and forbidden" if other_label in (None, label) else None
        return None

    def _shown(self, phrase: Phrase) -> str:
        label, places = phrase
        text = " ".join(self._words.texts[place] for place in places)
        tokens = [self._words.tokens[place] for place in places]
        return f"{label or 'the phrase'} {text!r} (tokens {tokens})"


def _trimmed(span: Span) -> Span:
    """White space belongs to no phrase."""
    words = [token.i for token in span if not token.is_space]
    return Span(span.doc, words[0], words[-1] + 1, span.label) if words else span.doc[:0]


def _shown(span: Span) -> str:
    return f"{span.text!r} (tokens {span.start} to {span.end})"
