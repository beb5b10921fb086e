"""All that parsing needs of a treebank, and how it is learned."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..errors import TreebankError
from ..treebanks import remove_traces
from ..treebanks.schemes import SCHEMES, Scheme, detect_scheme, is_punctuation
from ..trees import Tree
from ..trees.binarization import binarize, forget_rare_contexts, mark_fan_out
from ..trees.chains import mark_unary_cycles
from ..trees.heads import HeadRules
from ..trees.memory import paused_collector
from ..trees.punctuation import lower_punctuation
from .fragments import FragmentGrammar
from .lcfrs import Lcfrs
from .lexicon import Lexicon, replace_rare_words
from .productions import Corpus
from .progress import Progress, silent
from .settings import GrammarSettings


@dataclass(frozen=True)
class Grammar:
    settings: GrammarSettings
    heads: HeadRules
    rules: Lcfrs
    lexicon: Lexicon
    fragments: FragmentGrammar | None

    @classmethod
    @paused_collector()
    def train(
        cls,
        trees: Iterable[Tree],
        settings: GrammarSettings | None = None,
        progress: Progress = silent,
    ) -> "Grammar":
        """Learn a grammar. The trees stay as they are."""
        settings = settings or GrammarSettings()
        prepared, scheme, heads = prepare(trees, settings, progress)
        open_class_threshold = settings.open_class_threshold
        if open_class_threshold is None:
            open_class_threshold = scheme.open_class_threshold
        rare, open_tags = replace_rare_words(
            prepared, settings.rare_threshold, open_class_threshold
        )
        corpus = Corpus.read_off(prepared)
        del prepared
        return cls(
            settings.model_copy(update={"scheme": scheme.name}),
            heads,
            Lcfrs.from_corpus(corpus),
            Lexicon.from_corpus(corpus, rare, open_tags, settings.epsilon),
            FragmentGrammar.double_dop(corpus, progress) if settings.has_fragments else None,
        )


def prepare(
    trees: Iterable[Tree], settings: GrammarSettings, progress: Progress = silent
) -> tuple[list[Tree], Scheme, HeadRules]:
    """Copies of the trees with all transforms applied, their scheme, and their head rules."""
    copies = [copy for tree in trees if (copy := remove_traces(tree.copy())).words]
    if not copies:
        raise TreebankError("There are no trees to learn from.")
    scheme = detect_scheme(copies) if settings.scheme == "auto" else SCHEMES[settings.scheme]
    heads = scheme.learn_heads(copies)
    for done, tree in enumerate(copies, 1):
        progress("Transforming", done, len(copies))
        if settings.lower_punctuation:
            lower_punctuation(tree, is_punctuation)
        if settings.morphology:
            scheme.split_tags(tree)
        if settings.state_splits:
            scheme.split_states(tree)
        heads.mark(tree)
        binarize(tree, settings.binarization, settings.h, settings.v)
        mark_fan_out(tree)
    forget_rare_contexts(copies, settings.min_context)
    mark_unary_cycles(copies)
    return copies, scheme, heads
