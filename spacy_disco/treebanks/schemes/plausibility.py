"""Signs that a treebank was misread or mistyped, which a parser would learn without a complaint."""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ...trees import Tree
from .heads import warn_of_guessed_heads
from .slips import slips
from .traces import EMPTY_TAG

_ADVICE = "Look at the trees with `spacy-disco draw`, and name their dialect with --dialect."
_TRACE_OR_MARKUP = re.compile(r"\*[^*\s]+\*(?:[-=][0-9]+)*|\*-[0-9]+|<[^<>]+>|\{[A-Z]+:.*\}")
_NEARLY_ALL = 0.9
_FEWEST_IDS = 10
_TOKENS_PER_TRACE = 1000
"""Web text has a `*sigh*` now and then. A treebank has a trace in most sentences."""
_MOST_TAGS, _MOST_TAGS_IN_A_SAMPLE = 1000, 100
"""Tag sets with full morphology have several hundred tags."""

Token = tuple[str, str]
"""A word and its tag."""

logger = logging.getLogger(__name__)


def warn_of_treebank(trees: Sequence[Tree], scheme: str, head_rules: str | None) -> None:
    """All that someone who trains on these trees, with these settings, should know."""
    warn_if_implausible(trees)
    for doubt in slips(trees):
        logger.warning("warning: %s", doubt)
    warn_of_guessed_heads(trees, scheme, head_rules)


def warn_if_implausible(trees: Sequence[Tree]) -> None:
    """Log a warning for ids, traces or markup among the words, and for lemmas among the tags."""
    sentences = [
        [token for token in zip(tree.words, tree.tags, strict=True) if token[1] != EMPTY_TAG]
        for tree in trees
    ]
    sentences = list(filter(None, sentences))
    tokens = Counter(token for sentence in sentences for token in sentence)
    for doubt in (*_ids(sentences, tokens), *_traces(tokens), *_tags(tokens)):
        logger.warning("warning: %s %s", doubt, _ADVICE)


def _ids(sentences: list[list[Token]], tokens: Counter[Token]) -> Iterator[str]:
    words: dict[str, Counter[str]] = defaultdict(Counter)
    for (word, tag), count in tokens.items():
        words[tag][word] = count
    for verb, place in (("close", -1), ("open", 0)):
        edges = Counter(sentence[place][1] for sentence in sentences if len(sentence) > 1)
        for tag, count in edges.most_common(1):
            is_unique = len(words[tag]) >= _NEARLY_ALL * words[tag].total()
            is_at_edge = count >= max(_NEARLY_ALL * words[tag].total(), edges.total() / 2)
            if count >= _FEWEST_IDS and is_unique and is_at_edge:
                yield (
                    f"The words with the tag {tag} are nearly all unique and {verb} {count} "
                    f"sentences, so they may be ids: {_examples(words[tag])}."
                )


def _traces(tokens: Counter[Token]) -> Iterator[str]:
    suspects: Counter[str] = Counter()
    for (word, _), count in tokens.items():
        if _TRACE_OR_MARKUP.fullmatch(word):
            suspects[word] += count
    if suspects.total() * _TOKENS_PER_TRACE > tokens.total():
        yield f"{suspects.total()} words look like traces or markup: {_examples(suspects)}."


def _tags(tokens: Counter[Token]) -> Iterator[str]:
    tags: Counter[str] = Counter()
    for (_, tag), count in tokens.items():
        tags[tag] += count
    # A small treebank cannot have many tags, but it can have one for every few words.
    if len(tags) > min(_MOST_TAGS, max(_MOST_TAGS_IN_A_SAMPLE, tokens.total() / 5)):
        yield (
            f"There are {len(tags)} different tags for {tokens.total()} words, so lemmas or "
            f"morphology may have been read as part of them: {_examples(tags)}."
        )


def _examples(counts: Counter[str]) -> str:
    return ", ".join(repr(text) for text, _ in counts.most_common(3))
