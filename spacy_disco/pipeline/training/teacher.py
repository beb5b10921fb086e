"""Another pipeline's parses of plain text, as more trees to learn from."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from spacy.language import Language

from ..._util.progress import Progress
from ..._util.threads import usable_cores
from ...errors import SettingsError, TreebankError
from ...grammars.grammar import Grammar
from ...grammars.settings import GrammarSettings
from ...treebanks import resolve_traces
from ...treebanks.io.encodings import read_blocks
from ...treebanks.io.files import open_files
from ...treebanks.schemes.labels import detect_scheme
from ...treebanks.schemes.traces import overt_words
from ...treebanks.texts.fields import Fields
from ...treebanks.texts.kinds import detect_kind
from ...treebanks.texts.lines import Lines
from ...treebanks.texts.passages import Passage, read_plain, split_words
from ...trees import Tree
from ..batch import parse_passages
from ..loading import load_pipeline, parser_of
from .conventions import Conventions
from .overlap import letters, overlapping

META_KEY = "model_labelled"
_MIN_SHARED = 0.8
"""The share of the treebank's nodes whose labels a teacher of the same scheme must know."""


@dataclass
class Teacher:
    """A pipeline, and the text that it labels for a student."""

    nlp: Language
    name: str
    texts: dict[str, list[str]]
    """The lines of each source."""
    kind: str = "text"
    """What a line has: `text`, or `tokens` with spaces between them."""
    unseen: list[Tree] = field(default_factory=list)
    """The dev and test trees, whose sentences must not reach the student."""
    left_out: Counter[str] = field(default_factory=Counter)
    """How many sentences `label` has dropped, for each reason."""

    @classmethod
    def open(
        cls,
        name: str | Path,
        sources: Iterable[str],
        is_tokenized: bool = False,
        encoding: str | None = None,
    ) -> "Teacher":
        """Read the text, and open the pipeline. One without a disco_parser gets one."""
        texts = {source: list(_plain_lines(source, encoding)) for source in sources}
        for source, lines in texts.items():
            if not lines:
                raise TreebankError(f"{source} has no text for the teacher to parse.")
        # The student needs the gaps, whatever shape the teacher's users have chosen.
        settings = {"n_threads": usable_cores(), "continuous": False, "n_best": 1}
        nlp = load_pipeline(name, settings, may_add=True)
        return cls(nlp, str(name), texts, "tokens" if is_tokenized else "text")

    def label(
        self,
        gold: Sequence[Tree],
        held_out: Sequence[Tree],
        student: Language,
        settings: GrammarSettings,
        progress: Progress,
    ) -> list[Tree]:
        """The trees that the student may learn from, besides `gold`. Its meta records them."""
        gold = [resolve_traces(tree.copy(), settings.reattach) for tree in gold]
        if not gold:
            raise TreebankError("There are no trees to learn from.")
        conventions = Conventions(gold)
        self._check_language(student)
        self._check_scheme(gold, conventions, settings)
        trees = self._select(self._parse(progress), gold, [*self.unseen, *held_out], conventions)
        if not trees:
            raise TreebankError(f"The unlabelled text gave no tree to learn from. {self._losses()}")
        student.meta[META_KEY] = self._record(trees, gold)
        return trees

    def summary(self, student: Language) -> str:
        """What became of the text, after `label`."""
        n_trees = student.meta[META_KEY]["trees"]
        return f"Learned from {n_trees:,} model-labelled trees too. {self._losses()}".strip()

    def _losses(self) -> str:
        counts = ", ".join(f"{count:,} {reason}" for reason, count in self.left_out.items())
        return counts and f"Left out: {counts}."

    def _check_language(self, student: Language) -> None:
        languages = {self.nlp.lang, student.lang} - {"xx"}
        if len(languages) > 1:
            raise SettingsError(
                f"The teacher {self.name} is for the language {self.nlp.lang!r}, not "
                f"{student.lang!r}. Choose a teacher for the treebank's language."
            )

    def _check_scheme(
        self, gold: Sequence[Tree], conventions: Conventions, settings: GrammarSettings
    ) -> None:
        grammar = parser_of(self.nlp).grammar
        theirs, ours = grammar.settings.scheme, detect_scheme(gold).name
        known = _labels_of(grammar)
        lacking = Counter({x: n for x, n in conventions.labels.items() if x not in known})
        advice = "Train a teacher on this treebank first, for example with --behind."
        if theirs not in (ours, settings.scheme, "generic"):
            raise SettingsError(
                f"The teacher {self.name} has labels of the scheme {theirs}, and the treebank "
                f"those of {ours}. {advice}"
            )
        if lacking.total() > (1 - _MIN_SHARED) * conventions.labels.total():
            examples = ", ".join(label for label, _ in lacking.most_common(3))
            raise SettingsError(
                f"The teacher {self.name} has another scheme of labels than the treebank: it "
                f"does not know {examples}. {advice}"
            )
        if theirs == "penn" and set(grammar.settings.reattach) != set(settings.reattach):
            raise SettingsError(
                f"The teacher {self.name} reattaches other traces than the student would. "
                f"Add --set reattach={','.join(grammar.settings.reattach) or 'none'}."
            )

    def _parse(self, progress: Progress) -> list[Tree]:
        def passages() -> Iterator[Passage]:
            for source, lines in self.texts.items():
                for done, line in enumerate(lines, 1):
                    progress("Parsing the unlabelled text", done, len(lines))
                    passage = Passage(line, source, done)
                    yield split_words(passage, False) if self.kind == "tokens" else passage

        return list(parse_passages(self.nlp, passages()))

    def _select(
        self,
        parsed: Sequence[Tree],
        gold: Sequence[Tree],
        unseen: Sequence[Tree],
        conventions: Conventions,
    ) -> list[Tree]:
        sentences = [letters(tree.words) for tree in parsed]
        leaked = overlapping(sentences, (letters(overt_words(tree)) for tree in unseen))
        seen = {letters(tree.words) for tree in gold}
        self.left_out.clear()
        trees = []
        for place, (tree, sentence) in enumerate(zip(parsed, sentences, strict=True)):
            if not sentence:
                self.left_out["without a word"] += 1
            elif place in leaked:
                self.left_out["from dev or test"] += 1
            elif sentence in seen:
                self.left_out["repeated"] += 1
            elif tree.status != "full":
                self.left_out["not parsed in full"] += 1
            elif conventions.foreign_labels(tree):
                self.left_out["with a label that the treebank lacks"] += 1
            else:
                seen.add(sentence)
                trees.append(conventions.adapted(tree))
        return trees

    def _record(self, trees: Sequence[Tree], gold: Sequence[Tree]) -> dict[str, Any]:
        """The teacher goes by the name in its meta, since a path means nothing to others."""
        meta = self.nlp.meta
        return {
            "teacher": f"{meta['lang']}_{meta['name']}-{meta['version']}",
            "trees": len(trees),
            "words": sum(map(len, trees)),
            "gold_trees": len(gold),
        }


def _labels_of(grammar: Grammar) -> set[str]:
    return {*grammar.labels, *(symbol.label for symbol in grammar.rules.symbols)}


def _plain_lines(source: str, encoding: str | None) -> Iterator[str]:
    for file in open_files(source):
        lines = Lines(file.name, read_blocks(file, encoding, keep_ends=True))
        kind = detect_kind(lines, Fields(None, None))
        if kind == "treebank":
            raise SettingsError(
                f"{file.name} is a treebank, and --unlabelled takes plain text. "
                "To learn from its trees, name it as a TREEBANK."
            )
        if kind != "text":
            raise SettingsError(f"--unlabelled takes plain text, and {file.name} has records.")
        yield from (passage.text for passage in read_plain(lines) if passage.text.strip())
