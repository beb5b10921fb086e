"""All that parsing needs of a treebank, and how it is learned."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from .._util.memory import paused_collector
from .._util.progress import Progress, silent
from ..errors import TreebankError
from ..treebanks import resolve_traces
from ..treebanks.schemes.heads import head_rules
from ..treebanks.schemes.labels import SCHEMES, Scheme, detect_scheme
from ..treebanks.schemes.punctuation import is_punctuation
from ..treebanks.schemes.traces import require_reattached_only
from ..trees import ROOT, Tree
from ..trees.binarization import binarize, forget_rare_contexts, mark_ancestors, mark_fan_out
from ..trees.chains import mark_unary_cycles
from ..trees.heads import HeadRules
from ..trees.punctuation import lower_punctuation
from ..trees.splitting import split_discontinuities
from .boundaries.model import Boundaries
from .dop.estimators import double_dop
from .dop.fragments import FragmentGrammar
from .dop.reduction import Reduction
from .functions.classifier import Functions
from .hybrid.learning import learn_hybrid
from .hybrid.tables import Sdcp
from .latent import LatentGrammar
from .lcfrs import Lcfrs
from .lexicon.lexicon import Lexicon, replace_rare_words
from .lexicon.signatures import SIGNATURES
from .productions import Corpus, count_words
from .settings import GrammarSettings

__all__ = ["Grammar", "prepare", "transformed"]

MAX_NAMED_CHILDREN = 1000
"""Where a label names all the siblings before it, a phrase takes quadratic time and memory."""


@dataclass(frozen=True)
class Grammar:
    """All that a `Parser` needs to know of a treebank.

    Examples:
        >>> trees = list(read_treebank("starter:de"))[:50]
        >>> grammar = Grammar.train(trees, GrammarSettings(preset="plcfrs"))
        >>> "NP" in grammar.labels
        True
    """

    settings: GrammarSettings
    heads: HeadRules
    rules: Lcfrs
    lexicon: Lexicon
    fragments: FragmentGrammar | None
    functions: Functions
    reduction: Reduction | None = None
    sdcp: Sdcp | None = None
    """In a hybrid grammar, what builds the trees. Its `rules` then only parse."""
    boundaries: Boundaries | None = None
    """Without these, the parser has only the rules to go by."""

    @property
    def labels(self) -> list[str]:
        """The labels that a phrase can get."""
        phrases = self.rules.symbols[self.rules.n_tags :]
        found = self.sdcp.labels if self.sdcp else [symbol.label for symbol in phrases]
        return sorted(set(found) - {ROOT})

    @classmethod
    @paused_collector()
    def train(
        cls,
        trees: Iterable[Tree],
        settings: GrammarSettings | None = None,
        progress: Progress = silent,
    ) -> "Grammar":
        """Learn a grammar.

        Args:
            trees: The treebank. Its trees stay as they are.
            settings: The preset, and any changes to it.
            progress: Called with the name of a step, how much of it is done, and its size.
        """
        settings = settings or GrammarSettings()
        settings.warn_of_unused()
        prepared, scheme, heads = _lowered_copies(trees, settings)
        settings = settings.for_scheme(scheme)
        functions = Functions.start_learning(prepared, heads)
        _transform_all(prepared, settings, scheme, heads, progress)
        open_class_threshold = settings.open_class_threshold
        if open_class_threshold is None:
            open_class_threshold = scheme.open_class_threshold
        rare, open_tags = replace_rare_words(
            prepared, settings.rare_threshold, open_class_threshold, SIGNATURES[settings.signatures]
        )
        if settings.is_hybrid:
            rules, sdcp = learn_hybrid(prepared, settings, progress)
            words = count_words(prepared, rules.symbols)
            lexicon = Lexicon.from_counts(
                rules.symbols, words, rare, open_tags, settings.epsilon, settings.signatures
            )
            return cls(settings, heads, rules, lexicon, None, functions(), sdcp=sdcp)
        corpus = Corpus.read_off(prepared)
        boundaries: Callable[[], Boundaries | None] = lambda: None  # noqa: E731
        if settings.boundaries and "boundaries" in settings.parts.takes:
            boundaries = Boundaries.start_learning(prepared, corpus)
        del prepared
        progress("Indexing", 1, 1)
        is_dop = settings.parts.dop is not None
        latent = (
            LatentGrammar.learn(corpus, settings.cycles, settings.seed, progress)
            if settings.cycles
            else None
        )
        if latent and is_dop:
            corpus = latent.relabelled(with_unseen=settings.has_fragments)
        symbols, counts = latent.expected_counts() if latent and not is_dop else corpus.counted()
        rules = Lcfrs.from_counts(symbols, {rule: n for rule, n in counts.items() if rule.children})
        lexicon = Lexicon.from_counts(
            symbols, counts, rare, open_tags, settings.epsilon, settings.signatures
        )
        fragments = reduction = None
        if settings.has_fragments:
            fragments = double_dop(corpus, settings, progress)
            lexicon = lexicon.reweighted(fragments.weight[len(rules) : len(counts)])
        elif is_dop:
            reduction = Reduction.of(corpus, settings.estimator)
            lexicon = lexicon.reweighted(reduction.start[reduction.production >= len(rules)])
        return cls(
            settings, heads, rules, lexicon, fragments, functions(), reduction, None, boundaries()
        )


def prepare(
    trees: Iterable[Tree], settings: GrammarSettings
) -> tuple[list[Tree], Scheme, HeadRules]:
    """Copies of the trees with all transforms applied, their scheme, and their head rules."""
    copies, scheme, heads = _lowered_copies(trees, settings)
    _transform_all(copies, settings.for_scheme(scheme), scheme, heads, silent)
    return copies, scheme, heads


def transformed(tree: Tree, grammar: Grammar) -> Tree:
    """A copy as the grammar would see it, without the marks that depend on other trees."""
    copy = lowered_copy(tree, grammar.settings)
    _transform(copy, grammar.settings, SCHEMES[grammar.settings.scheme], grammar.heads)
    return copy


def _lowered_copies(
    trees: Iterable[Tree], settings: GrammarSettings
) -> tuple[list[Tree], Scheme, HeadRules]:
    copies = [copy for tree in trees if (copy := lowered_copy(tree, settings)).words]
    if not copies:
        raise TreebankError("There are no trees to learn from.")
    scheme = detect_scheme(copies) if settings.scheme == "auto" else SCHEMES[settings.scheme]
    return copies, scheme, head_rules(copies, scheme, settings.head_rules)


def lowered_copy(tree: Tree, settings: GrammarSettings) -> Tree:
    copy = resolve_traces(tree.copy(), settings.reattach)
    require_reattached_only(copy, settings.reattach)
    if settings.lower_punctuation:
        lower_punctuation(copy, is_punctuation)
    return copy


def _transform_all(
    trees: list[Tree],
    settings: GrammarSettings,
    scheme: Scheme,
    heads: HeadRules,
    progress: Progress,
) -> None:
    for done, tree in enumerate(trees, 1):
        progress("Transforming", done, len(trees))
        if settings.is_hybrid or settings.h is None:
            _refuse_wide_phrases(tree, done)
        _transform(tree, settings, scheme, heads)
    if not settings.is_hybrid:
        forget_rare_contexts(trees, settings.min_context)
        mark_unary_cycles(trees)


def _refuse_wide_phrases(tree: Tree, number: int) -> None:
    if len(tree) <= MAX_NAMED_CHILDREN:
        return
    widest = max(tree.root.walk(), key=lambda node: len(node.children))
    if len(widest.children) > MAX_NAMED_CHILDREN:
        raise TreebankError(
            f"In tree {tree.id or number}, {widest.label} has {len(widest.children)} children. "
            f"With h=inf or the preset hybrid, the limit is {MAX_NAMED_CHILDREN}. "
            "Leave that tree out, or use other settings."
        )


def _transform(tree: Tree, settings: GrammarSettings, scheme: Scheme, heads: HeadRules) -> None:
    heads.mark(tree)
    if settings.morphology:
        scheme.split_tags(tree)
    if settings.state_splits:
        scheme.split_states(tree)
    if settings.parts.rules == "split-trees":
        heads.mark(split_discontinuities(tree))
    if not settings.is_hybrid:
        binarize(tree, settings.binarization, settings.h, settings.v)
        mark_fan_out(tree)
    elif settings.v > 1:
        mark_ancestors(tree, settings.v - 1)
