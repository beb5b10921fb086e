"""EVALB's scores, extended to discontinuous phrases.

It differs from `scoring` in three ways: a parameter file says what is left out, each tree's own
tags decide which words those are, and a sentence that does not line up is counted and passed over.
"""

import logging
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ..errors import TreebankError
from ..treebanks import resolve_traces
from ..treebanks.schemes.punctuation import BRACKET_TAGS
from ..trees import Node, Tree
from .attachments import Scored, attachment_scores
from .brackets import Bracket, brackets
from .labels import category, plain_words
from .matches import Matches, percent
from .parameters import Parameters
from .scoring import first_difference, side_by_side

_QUOTES = ("'", '"', "/")
_SUMMARY = {
    "Number of sentence": "sentences",
    "Number of Error sentence": "error_sentences",
    "Number of Skip  sentence": "skipped_sentences",
    "Number of Valid sentence": "valid_sentences",
    "Bracketing Recall": "recall",
    "Bracketing Precision": "precision",
    "Bracketing FMeasure": "f1",
    "Complete match": "exact",
    "Average crossing": "average_crossing",
    "No crossing": "no_crossing",
    "2 or less crossing": "two_or_less_crossing",
    "Tagging accuracy": "tag_accuracy",
}

logger = logging.getLogger(__name__)


class _Side(NamedTuple):
    """What is scored of a tree, with equivalent labels and words spelled alike."""

    scored: Scored
    words: list[str]
    tags: list[str]
    brackets: list[Bracket]


class _Sentence(NamedTuple):
    length: int
    gold: _Side
    parsed: _Side

    @property
    def is_skipped(self) -> bool:
        return not self.parsed.words

    @property
    def is_error(self) -> bool:
        return not self.is_skipped and self.gold.words != self.parsed.words

    @property
    def has_brackets(self) -> bool:
        return bool(self.gold.brackets or self.parsed.brackets)

    @property
    def crossing(self) -> int:
        """The parsed brackets that overlap a gold one, and neither hold it nor lie in it."""
        gold = {bracket.span for bracket in self.gold.brackets}
        return sum(
            any(found.span & span not in (0, span, found.span) for span in gold)
            for found in self.parsed.brackets
        )


def evalb(
    gold_trees: Iterable[Tree],
    parsed_trees: Iterable[Tree],
    parameters: Parameters,
    max_length: int | None = None,
    reattach: Collection[str] = (),
) -> dict[str, Any]:
    """The scores of all sentences, and under `up_to_cutoff` those of the shorter ones."""
    sentences, errors, moved = [], 0, 0
    for name, gold, parsed in side_by_side(gold_trees, parsed_trees):
        gold, parsed = gold.copy(), parsed.copy()
        if reattach:
            gold, parsed = resolve_traces(gold, reattach), resolve_traces(parsed, reattach)
        sentence = _sentence(gold, parsed, parameters)
        if max_length is not None and sentence.length > max_length:
            continue
        if parameters.disc_only and not (sentence.is_error or sentence.has_brackets):
            continue
        sentences.append(sentence)
        moved += sum(node.trace is not None for node in gold.phrases())
        if sentence.is_error:
            errors += 1
            difference = first_difference(sentence.gold.words, sentence.parsed.words)
            logger.warning("%s is not scored: %s", name, difference)
        if errors > parameters.max_error:
            raise TreebankError(
                f"more than {parameters.max_error} sentences do not line up; "
                "check that both files have the same tokens, or raise MAX_ERROR"
            )
    if moved:
        logger.warning(
            "Gold phrases reattached: %d. For EVALB's own figures, add --reattach none.", moved
        )
    short = [sentence for sentence in sentences if sentence.length <= parameters.cutoff_len]
    return _scores(sentences) | {"cutoff": parameters.cutoff_len, "up_to_cutoff": _scores(short)}


def summary(scores: Mapping[str, Any]) -> str:
    """The result of `evalb` in EVALB's own layout."""
    parts = {"All": scores, f"len<={scores['cutoff']}": scores["up_to_cutoff"]}
    lines = ["=== Summary ==="]
    for title, part in parts.items():
        lines += ["", f"-- {title} --"]
        for name, key in _SUMMARY.items():
            lines.append(f"{name:26}= {part[key]:{'6d' if 'sentences' in key else '6.2f'}}")
    return "\n".join(lines)


def _sentence(gold: Tree, parsed: Tree, parameters: Parameters) -> _Sentence:
    tokens = [
        [leaf for leaf in tree.leaves if leaf.label not in parameters.delete_label_for_length]
        for tree in (gold, parsed)
    ]
    # A possessive that was tagged as a quote would be deleted from only one of the trees.
    misquoted = {
        leaf
        for pair in zip(*tokens, strict=False)
        if gold.words[pair[0].index] in _QUOTES
        and all(leaf.label in parameters.quote_label for leaf in pair)
        and any(leaf.label not in parameters.delete_label for leaf in pair)
        for leaf in pair
    }
    kept = [_kept(tree, parameters, misquoted) for tree in (gold, parsed)]
    if parameters.gold_decides and len(tokens[0]) == len(tokens[1]):
        counts = set(kept[0])
        kept[1] = [found for expected, found in zip(*tokens, strict=True) if expected in counts]
    return _Sentence(
        len(tokens[0]), _side(gold, kept[0], parameters), _side(parsed, kept[1], parameters)
    )


def _kept(tree: Tree, parameters: Parameters, spared: set[Node]) -> list[Node]:
    """The leaves that are scored."""

    def is_deleted(leaf: Node) -> bool:
        word = tree.words[leaf.index]
        # `DELETE_WORD (` is for Negra. The Penn Treebank's word is spelled like its tag.
        spelled = leaf.label if leaf.label in BRACKET_TAGS and word in "()" else word
        return (
            not parameters.delete_label.isdisjoint((leaf.label, category(leaf.label)))
            or spelled in parameters.delete_word
            or bool(parameters.delete_root_preterms and leaf in tree.root.children)
        )

    return [leaf for leaf in tree.leaves if leaf in spared or not is_deleted(leaf)]


def _side(tree: Tree, leaves: list[Node], parameters: Parameters) -> _Side:
    def same(label: str) -> str:
        return parameters.eq_label.get(label, label)

    positions, words = [leaf.index for leaf in leaves], plain_words(tree)
    return _Side(
        Scored(tree, positions),
        [parameters.eq_word.get(words[index], words[index]) for index in positions],
        [same(leaf.label) for leaf in leaves],
        [
            Bracket(same(bracket.label) if parameters.labeled else "", bracket.span)
            for bracket in brackets(tree, positions, category)
            if bracket.label not in parameters.delete_label
            and (bracket.is_discontinuous or not parameters.disc_only)
        ],
    )


def _scores(sentences: Sequence[_Sentence]) -> dict[str, Any]:
    valid = [s for s in sentences if not (s.is_skipped or s.is_error)]
    matches, discontinuous, tags = Matches(), Matches(), Matches()
    exact = 0
    for _, *sides in valid:
        exact += matches.add(*(side.brackets for side in sides))
        discontinuous.add(*([b for b in side.brackets if b.is_discontinuous] for side in sides))
        tags.add(*(enumerate(side.tags) for side in sides))
    crossing = [sentence.crossing for sentence in valid]
    return {
        "sentences": len(sentences),
        "error_sentences": sum(sentence.is_error for sentence in sentences),
        "skipped_sentences": sum(sentence.is_skipped for sentence in sentences),
        "valid_sentences": len(valid),
        **matches.scores(),
        "exact": percent(exact, len(valid)),
        **discontinuous.scores("disc_"),
        "average_crossing": sum(crossing) / max(len(valid), 1),
        "no_crossing": percent(crossing.count(0), len(valid)),
        "two_or_less_crossing": percent(sum(count <= 2 for count in crossing), len(valid)),
        "tag_accuracy": tags.recall,
        **attachment_scores([(s.gold.scored, s.parsed.scored) for s in valid]),
    }
