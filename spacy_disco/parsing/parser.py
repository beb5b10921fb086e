"""From words to trees."""

from collections.abc import Sequence
from functools import cached_property
from itertools import islice, zip_longest
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

import numpy as np

from ..errors import ModelError, SettingsError
from ..grammars.grammar import Grammar
from ..grammars.parts import Part, tag_columns
from ..treebanks.schemes.punctuation import is_punctuation
from ..trees import ROOT, Node, Tree
from ..trees.punctuation import raise_punctuation
from ..trees.records import decode, encode
from ..trees.splitting import merge_components
from .cascade import Cascade
from .decoding.enforcing import Enforcer, counted_words
from .decoding.own_tree import own_tree
from .decoding.parses import Parse
from .input.quotes import Quotes
from .input.readings import WordReader
from .input.scores import Constraint, Guidance, Hints, Mixing, SpanScores
from .input.sentence import Sentence
from .input.trust import Trust
from .pieces import cut, join
from .pruning.guide import Guide
from .pruning.phrase_table import PhraseTable
from .pruning.span_pruner import SpanPruner
from .settings import LONGEST, LONGEST_IN_A_CHART, ParserSettings
from .stages import Stages

__all__ = ["Parser"]

_WIDER = 1e-3
_NO_GUIDE = Guide()


class Request(NamedTuple):
    """A sentence, with all that is known of it. `Parser.parse` explains the first fields."""

    words: Sequence[str]
    tags: Sequence[str | None] | None = None
    keep_tags: bool = False
    guidance: Sequence[Guidance] = ()
    """For each of its `pieces`."""
    trust: Trust = "binding"
    constraints: Sequence[Constraint] = ()
    """Their labels are the grammar's, and no two requirements cross."""


class Parser:
    """Parses sentences with a grammar. Any number of threads may call one parser.

    Args:
        grammar: What `Grammar.train` has learned.
        settings: Those of the search.
        inventory: The labels of a span scorer. Every sentence must then come with its scores.
        has_chart: Whether the grammar has a say in pruning beside that scorer.

    Examples:
        >>> parser = Parser(Grammar.train(list(read_treebank("starter:de"))[:50]))
        >>> parser.parse(["Die", "Versicherung", "kann", "man", "sparen", "."]).is_discontinuous
        True
    """

    def __init__(
        self,
        grammar: Grammar,
        settings: ParserSettings | None = None,
        inventory: Sequence[Part] | None = None,
        has_chart: bool = False,
    ) -> None:
        if inventory is not None and grammar.settings.parts.rules == "hybrid":
            raise ModelError(f"A span scorer cannot guide a {grammar.settings.preset} grammar.")
        self.grammar = grammar
        self.settings = settings or ParserSettings()
        self._inventory = inventory
        self._max_length = _max_length(grammar, self.settings)
        self._reader = WordReader(grammar)
        self._quotes = Quotes.of(grammar)
        self._is_hybrid = grammar.settings.is_hybrid
        self._is_led = inventory is not None and not has_chart
        self._mixing = Mixing(self.settings.scorer_power, self.settings.scorer_share)
        self._stages = Stages(grammar, self.settings, inventory, has_chart)
        self._needs_nodes = grammar.settings.is_split or self.settings.raise_punctuation
        self._idle: SimpleQueue[Cascade] = SimpleQueue()

    def parse(
        self,
        words: Sequence[str],
        tags: Sequence[str | None] | None = None,
        keep_tags: bool = False,
        beliefs: Sequence[SpanScores] = (),
        trust: Trust = "binding",
    ) -> Tree:
        """Parse one sentence.

        Args:
            words: Its tokens.
            tags: Their parts of speech. The lexicon stands in for one that is missing, that the
                grammar does not know, or that leaves no parse.
            keep_tags: Show the given tags in the tree even so.
            beliefs: A span scorer's scores for each of the sentence's `pieces`.
            trust: With "likely" or "doubtful", the tags are a tagger's guesses, which the
                grammar may overrule.
        """
        spelled, of_quotes = self._quotes(list(words))
        if of_quotes and not tags:
            tags, keep_tags, trust = of_quotes, False, "preferred"
        guidance = [Guidance(scores, (), scores.functions) for scores in beliefs]
        request = Request(spelled, tags, keep_tags, guidance, trust)
        return decode(self.records([request])[0], words)

    def pieces(self, words: Sequence[str]) -> list[slice]:
        """A sentence of more than `max_length` words is parsed in several."""
        return cut(words, self._max_length)

    def records(self, requests: Sequence[Request]) -> list[dict[str, Any]]:
        """The trees of many sentences, in the form in which a Doc stores them."""
        pieces = [self._cut(request) for request in requests]
        found = iter(self._search([piece for some in pieces for piece in some]))
        return [
            self._record(request, some, list(islice(found, len(some))))
            for request, some in zip(requests, pieces, strict=True)
        ]

    def _cut(self, request: Request) -> list[Request]:
        words, tags, keep_tags, guidance, trust, constraints = request
        if not words:
            raise ValueError("A sentence needs at least one word.")
        if bool(guidance and guidance[0].spans) != (self._inventory is not None):
            raise ValueError("A parser takes a span scorer's scores just if it was made for one.")
        if self._is_hybrid:  # Its items are not phrases, so only the finished tree can obey.
            constraints = ()
        if len(words) <= self._max_length:
            return [Request(words, tags, keep_tags, guidance, trust, constraints)]
        return [
            Request(
                words[piece],
                tags and tags[piece],
                keep_tags,
                [scores] if scores else (),
                trust,
                _within(constraints, piece),
            )
            for piece, scores in zip_longest(self.pieces(words), guidance)
        ]

    def _search(self, pieces: Sequence[Request]) -> list[list[Parse]]:
        if self._inventory is not None and self.settings.scorer_alone:
            return [[] for _ in pieces]
        if self._is_led and any(piece.constraints for piece in pieces):
            # The scorer knows nothing of constraints, and may have left no parse that obeys.
            return [(self._charted if p.constraints else self)._search([p])[0] for p in pieces]
        sentences = [self._reader.read(p.words, p.tags or None, p.trust) for p in pieces]
        guides = list(map(self._guide, pieces, sentences))
        try:
            cascade = self._idle.get_nowait()
        except Empty:
            cascade = self._stages.cascade()
        found = cascade.parse(sentences, guides)
        self._idle.put(cascade)
        return found

    @cached_property
    def _charted(self) -> "Parser":
        return Parser(self.grammar, self.settings, self._inventory, has_chart=True)

    @cached_property
    def _wider(self) -> "Parser":
        lower = self.settings.model_copy(update={"threshold": self.settings.threshold * _WIDER})
        return Parser(self.grammar, lower, self._inventory, has_chart=not self._is_led)

    def _guide(self, piece: Request, sentence: Sentence) -> Guide:
        if not (piece.guidance or piece.constraints):
            return _NO_GUIDE
        spans, phrases, hints = piece.guidance[0] if piece.guidance else Guidance()
        stages, length = self._stages, len(piece.words)
        if hints is not None and hints.shape != (length, 2 * len(self.grammar.functions.labels)):
            raise ModelError("A scorer's functions do not fit the grammar. Train them together.")
        pruner = table = constraints = None
        if spans is not None:
            pruner = SpanPruner(stages.part_index, length, spans, spans.mixing or self._mixing)
        if phrases:
            if self._is_hybrid:
                raise ModelError("A scorer cannot guide a hybrid grammar.")
            table = PhraseTable(stages.label_index, sentence, phrases)
        if piece.constraints:
            counted = counted_words(piece.words, piece.tags, piece.constraints)
            constraints = stages.constraints(piece.constraints, counted, length)
        return Guide(pruner, table, constraints, hints)

    def _record(
        self, request: Request, pieces: list[Request], found: list[list[Parse]]
    ) -> dict[str, Any]:
        """Nearly every parse is right as the engine leaves it. The others are mended as `Node`s."""
        is_plain = len(found) == len(found[0]) == self.settings.n_best == 1 and found[0][0].is_whole
        if is_plain and request.keep_tags and request.tags:
            labels = map(self._reader.label_of, filter(None, request.tags))
            is_plain = request.trust == "binding" and all(labels)
        if is_plain and not self._needs_nodes and not request.constraints:
            return found[0][0].record(request.words)
        trees = list(map(self._tree, pieces, found))
        return encode(self._finished(request, trees[0] if len(trees) == 1 else join(trees)))

    def _tree(self, piece: Request, found: list[Parse]) -> Tree:
        if not (found and found[0].is_whole) and any(map(self._reader.label_of, piece.tags or ())):
            [retried] = self._search([piece._replace(trust="preferred")])
            found = retried if retried and retried[0].is_whole else found
        if not found:
            return self._without_grammar(piece)
        best, *others = self._trees(piece, found)
        wanted = self.settings.n_best - 1
        if len(others) < wanted and found[0].is_whole and self.settings.pruning == "posterior":
            # Pruning has left too few. The best tree stays as it would be without `n_best`.
            seen, [more] = {str(tree) for tree in (best, *others)}, self._wider._search([piece])
            fresh = (t for t in self._trees(piece, more) if _is_derived(t) and str(t) not in seen)
            others += islice(fresh, wanted - len(others))
        best.alternatives = tuple(sorted(others, key=lambda tree: -(tree.log_prob or 0.0)))
        return best

    def _trees(self, piece: Request, found: list[Parse]) -> list[Tree]:
        trees = [parse.tree(piece.words) for parse in found]
        if self.grammar.settings.is_split:
            for tree in trees:
                merge_components(tree).sort()
        return trees

    def _without_grammar(self, piece: Request) -> Tree:
        scores = piece.guidance[0].spans if piece.guidance else None
        sentence = self._reader.read(piece.words, piece.tags or None, piece.trust)
        by_column = scores.tags if scores else None
        columns = tag_columns(self.grammar.rules)[1]
        likeliest = sentence.likeliest_tags(
            None if by_column is None else by_column.take(columns, 1)
        )
        tags = [self.grammar.rules.tags[tag] for tag in likeliest]
        if scores is None:
            leaves = [Node(tag, index=index) for index, tag in enumerate(tags)]
            return Tree(Node(ROOT, leaves), list(piece.words), status="flat")
        tree = own_tree(scores, self._inventory or (), piece.words, tags)
        if not self.settings.scorer_alone:
            tree.status = "partial" if tree.phrases() else "flat"
        return tree

    def _finished(self, request: Request, best: Tree) -> Tree:
        if request.keep_tags and request.tags:
            for tree in best.n_best:
                for leaf, tag in zip(tree.leaves, request.tags, strict=True):
                    leaf.label = self._reader.label_of(tag) or tag or leaf.label
        if request.constraints:
            best = self._obedient(request, best)
        hints = self._hints(request)
        for tree in best.n_best:
            self._stages.labeller.label(tree, hints)
            if self.settings.raise_punctuation:
                punctuation = [
                    n for n in tree.leaves if is_punctuation(tree.words[n.index], n.label)
                ]
                self.grammar.heads.mark(raise_punctuation(tree, punctuation))
        return best

    def _hints(self, request: Request) -> Hints | None:
        """For the whole sentence. A scorer may have had none for some of its pieces."""
        if all(each.functions is None for each in request.guidance):
            return None
        hints = np.zeros((len(request.words), 2 * len(self.grammar.functions.labels)), np.float32)
        for piece, guidance in zip(self.pieces(request.words), request.guidance, strict=True):
            if guidance.functions is not None:
                hints[piece] = guidance.functions
        return hints

    def _obedient(self, request: Request, best: Tree) -> Tree:
        counted = counted_words(request.words, request.tags, request.constraints)
        labels = self.grammar.labels if self._is_hybrid else self._stages.labels.phrases
        enforcer = Enforcer(request.constraints, counted, labels)
        obedient = [tree for tree in (best, *best.alternatives) if enforcer.is_obeyed(tree)]
        if not (obedient and obedient[0] is best):
            enforcer.enforce(best)
        best.alternatives = tuple(tree for tree in obedient if str(tree) != str(best))
        return best


def _within(constraints: Sequence[Constraint], piece: slice) -> list[Constraint]:
    """Those that the piece has whole, by its own positions."""
    inside = (1 << piece.stop) - (1 << piece.start)
    return [c._replace(words=c.words >> piece.start) for c in constraints if not c.words & ~inside]


def _is_derived(tree: Tree) -> bool:
    return tree.status == "full" and tree.log_prob is not None


def _max_length(grammar: Grammar, settings: ParserSettings) -> int:
    if grammar.settings.is_finite_state:  # It parses in linear time.
        return settings.max_length if "max_length" in settings.model_fields_set else LONGEST
    if settings.max_length > LONGEST_IN_A_CHART:
        raise SettingsError(
            f"The setting max_length cannot be {settings.max_length}. Only a finite-state grammar "
            f"can parse more than {LONGEST_IN_A_CHART} words at once."
        )
    return settings.max_length
