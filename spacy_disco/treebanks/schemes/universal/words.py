"""A word in a tree of Universal Dependencies, and the inventories of UD version 2."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


TAGS = _names("ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X")
RELATIONS = _names(
    "acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det discourse "
    "dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan parataxis "
    "punct reparandum root vocative xcomp"
)
_MAX_FOREIGN = 0.1
"""A treebank may have a relation of its own, and still be UD."""


@dataclass(slots=True, eq=False)
class Word:
    text: str
    label: str
    """The tag of its leaf."""
    head: int
    """The position of its head, or -1."""
    function: str
    """The relation to its head, with any subtype: `nsubj:pass`."""
    morph: str | None = None
    lemma: str | None = None

    tag: str = field(init=False)
    """One of UD's. Where the label is not, `link` guesses it."""
    relation: str = field(init=False)
    """Without the subtype."""
    index: int = field(init=False)
    governor: Word = field(init=False, repr=False)
    """The word at `head`. That of a root is itself."""
    dependents: list[Word] = field(init=False, repr=False)
    """In the order of the sentence."""
    below: set[str] = field(init=False, repr=False)
    """Their relations, with and without subtypes."""

    def is_a(self, *relations: str) -> bool:
        """`nsubj` takes in its subtypes."""
        return self.relation in relations or self.function in relations

    def has(self, *relations: str) -> bool:
        return not self.below.isdisjoint(relations)

    def shows(self, name: str, *values: str) -> bool:
        """Whether its feature of this name has one of the values."""
        if not self.morph or name not in self.morph:
            return False
        features = dict(feature.partition("=")[::2] for feature in self.morph.split("|"))
        return any(value in values for value in features.get(name, "").split(","))


class CycleError(ValueError):
    def __init__(self, word: Word) -> None:
        super().__init__(f"a cycle: the heads above the word {word.text!r} never reach a root")


def link(words: list[Word]) -> list[Word]:
    """Tie the words to each other. Returns them with each head before its dependents."""
    for index, word in enumerate(words):
        word.index, word.relation = index, word.function.partition(":")[0].lower()
        word.governor, word.dependents, word.below = word, [], set()
    for word in words:
        if word.head >= 0:
            word.governor = words[word.head]
            word.governor.dependents.append(word)
            word.governor.below.update((word.relation, word.function))
    top_down = [word for word in words if word.head < 0]
    for word in top_down:
        word.tag = word.label if word.label in TAGS else _likely_tag(word)
        top_down += word.dependents
    if len(top_down) < len(words):
        reached = set(top_down)
        raise CycleError(next(word for word in words if word not in reached))
    return top_down


def _likely_tag(word: Word) -> str:
    """For a pipeline that has a parser and no universal tags."""
    if word.is_a("conj"):
        return "VERB" if word.has("nsubj", "obj") and not word.has("cop") else word.governor.tag
    if word.has("cop", "det", "case"):
        return "NOUN"
    is_clause = word.is_a("acl", "advcl", "ccomp", "csubj", "xcomp")
    if is_clause or word.has("nsubj", "obj", "iobj", "obl", "aux", "ccomp", "xcomp"):
        return "VERB"
    return {"amod": "ADJ", "advmod": "ADV", "nummod": "NUM"}.get(word.relation, "NOUN")


def foreign_relations(relations: Iterable[str]) -> list[str]:
    """Those that UD lacks, if they are so many that all must be of another scheme."""
    plain = [relation.partition(":")[0] for relation in relations]
    foreign = [relation for relation in plain if relation.lower() not in RELATIONS]
    if len(foreign) <= _MAX_FOREIGN * len(plain):
        return []
    return sorted(set(foreign))
