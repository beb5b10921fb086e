"""Where a parser goes wrong: by length, by fan-out, by pair of labels and by sentence."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from heapq import nlargest

from ..trees.tree import fan_out
from .brackets import scored_positions
from .comparison import Comparison
from .labels import category
from .matches import Matches

_LENGTH_STEP, _LONGEST = 10, 60


def by_length(sentences: Iterable[Comparison]) -> dict[str, Matches]:
    """By the number of tokens in the sentence, in steps of ten."""
    groups: dict[int, Matches] = defaultdict(Matches)
    for sentence in sentences:
        below = min((len(sentence.gold) - 1) // _LENGTH_STEP * _LENGTH_STEP, _LONGEST)
        groups[below].add(sentence.gold_brackets, sentence.parsed_brackets)
    return {
        f"{below + 1}–{below + _LENGTH_STEP}" if below < _LONGEST else f"{below + 1}+": matches
        for below, matches in sorted(groups.items())
    }


def by_fan_out(sentences: Iterable[Comparison]) -> dict[int, Matches]:
    """By the number of contiguous parts of the bracket."""
    groups: dict[int, Matches] = defaultdict(Matches)
    for sentence in sentences:
        sides = sentence.gold_brackets, sentence.parsed_brackets
        for parts in {fan_out(bracket.span) for side in sides for bracket in side}:
            groups[parts].add(*([b for b in side if fan_out(b.span) == parts] for side in sides))
    return dict(sorted(groups.items()))


def label_confusions(sentences: Iterable[Comparison]) -> Counter[tuple[str | None, str | None]]:
    """The gold and the parsed label over the same words, with `None` for no bracket there."""
    confusions: Counter[tuple[str | None, str | None]] = Counter()
    for sentence in sentences:
        spurious = defaultdict(list)
        for label, span in sentence.spurious:
            spurious[span].append(label)
        for label, span in sentence.missed:
            confusions[label, spurious[span].pop(0) if spurious[span] else None] += 1
        confusions.update((None, label) for labels in spurious.values() for label in labels)
    return confusions


def tag_confusions(sentences: Iterable[Comparison]) -> Counter[tuple[str, str]]:
    confusions: Counter[tuple[str, str]] = Counter()
    for sentence in sentences:
        gold, parsed = sentence.gold.tags, sentence.parsed.tags
        scored = scored_positions(sentence.gold)
        confusions.update(
            (gold[i], parsed[i]) for i in scored if category(gold[i]) != category(parsed[i])
        )
    return confusions


def worst(sentences: Iterable[Comparison], count: int) -> list[Comparison]:
    """Those with the most wrong brackets, which are the ones that cost the most F1."""
    return [s for s in nlargest(count, sentences, key=lambda s: s.errors) if s.errors]
