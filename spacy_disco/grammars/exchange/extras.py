"""What a trained grammar knows and the formats of other parsers have no place for."""

from collections.abc import Collection, Sequence
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field, PositiveFloat, ValidationError

from ...errors import ModelError
from ...treebanks import read_lines
from ...trees.heads import HeadRules
from ..grammar import Grammar
from ..productions import Yield


class Extras(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    scheme: str = "auto"
    heads: HeadRules | None = None
    signatures: str = "generic"
    epsilon: float = Field(0, ge=0, le=1)
    open_tags: list[str] = []
    rare_words: list[tuple[str, str, str, PositiveFloat]] = []
    """Each with its signature, tag and count."""
    word_counts: list[tuple[str, str, PositiveFloat]] = []
    rule_counts: list[tuple[str, list[str], Yield, PositiveFloat]] = []
    """Smoothing and pruning go by these counts, where the files have an estimator's weights."""

    @classmethod
    def of(cls, grammar: Grammar, names: Sequence[str]) -> "Extras":
        lexicon = grammar.lexicon
        words, tags, counts = lexicon.rare
        rare = zip(words, lexicon.rare_signatures, tags, counts.tolist(), strict=True)
        word_counts, rule_counts = [], []
        if grammar.settings.estimator != "rfe":
            rules = zip(grammar.rules.rules(), grammar.rules.count.tolist(), strict=True)
            word_counts = [(w, names[tag], n) for w, tag, n in zip(*lexicon.known, strict=True)]
            rule_counts = [
                (names[rule.parent], [names[child] for child in rule.children], rule.yields, n)
                for rule, n in rules
            ]
        return cls(
            word_counts=word_counts,
            rule_counts=rule_counts,
            scheme=grammar.settings.scheme,
            heads=grammar.heads,
            signatures=lexicon.signatures,
            epsilon=lexicon.epsilon,
            open_tags=[names[tag] for tag in lexicon.is_open.nonzero()[0].tolist()],
            rare_words=[(word, stand_in, names[tag], n) for word, stand_in, tag, n in rare],
        )

    @classmethod
    def read(cls, file: Path, tags: Collection[str]) -> "Extras":
        try:
            extras = cls.model_validate_json("\n".join(read_lines(file)))
        except ValidationError as error:
            problem = error.errors()[0]
            cause = ": ".join((*map(str, problem["loc"][:1]), problem["msg"]))
            raise ModelError(f"{file}: {cause}. Export it again, or remove it.") from None
        named = {*extras.open_tags, *(tag for _, _, tag, _ in extras.rare_words)}
        if missing := named.difference(tags):
            raise ModelError(f"{file}: the lexicon has no tag {min(missing)}")
        return extras
