"""From a grammar in normal form to the arrays of a `Grammar`."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...treebanks.schemes.labels import SCHEMES, detect_scheme
from ...trees import ROOT, Node, Tree
from ...trees.marks import Marks
from ..dop.fragments import SITE, FragmentGrammar
from ..dop.sharing import share_subtrees
from ..functions.classifier import Functions
from ..grammar import Grammar
from ..lcfrs import NONE, Lcfrs
from ..lexicon.lexicon import Entries, Lexicon
from ..presets import Dop, preset_with
from ..productions import Floats, Production, Symbol
from ..settings import GrammarSettings
from .extras import Extras
from .normal_form import NormalForm
from .records import SMALLEST_WEIGHT
from .symbols import Binary
from .yields import fan_out_of

_OUTSIDER = Symbol("X", Marks(split="not in the lexicon"), is_tag=True)
"""The tag of unknown words in a grammar without open classes. No rule takes it."""
_DEPTH = 30
"""How far down from the root the expected frequencies of symbols are followed."""


def assemble(form: NormalForm, extras: Extras) -> Grammar:
    if not extras.open_tags:
        form.words[_OUTSIDER, "<unknown word>"] = 1
    in_rules = (symbol for rule in form.rules for symbol in (rule.parent, *rule.children))
    symbols = list(dict.fromkeys([*(tag for tag, _ in form.words), Symbol(ROOT), *in_rules]))
    number = {symbol: n for n, symbol in enumerate(symbols)}
    counts = {
        Production(number[parent], tuple(number[child] for child in children), yields): weight
        for (parent, children, yields), weight in form.rules.items()
    }
    rules = Lcfrs.from_counts(symbols, counts)
    rules = replace(rules, count=np.maximum(rules.count, SMALLEST_WEIGHT))
    lexicon = _lexicon(form, extras, number)

    is_split = any(symbol.marks.component is not None for symbol in symbols)
    dop: Dop | None = "fragments" if is_split or form.fragments else None
    preset = preset_with("split-trees" if is_split else "lcfrs", dop)
    fragments = None
    if dop:
        fragments, frequencies = _fragments(form, rules, lexicon)
        rules = replace(rules, count=_rule_counts(form, extras, frequencies))
    if extras.word_counts:
        lexicon = _with_word_counts(lexicon, form, extras)
    sample = Tree(Node(ROOT, [Node(symbol.label) for symbol in symbols]), [])
    scheme = SCHEMES.get(extras.scheme) or detect_scheme([sample])
    known = {"scheme": scheme.name, "epsilon": extras.epsilon, "signatures": extras.signatures}
    return Grammar(
        GrammarSettings.of({"preset": preset, **known}),
        extras.heads or scheme.learn_heads([]),
        _with_frequencies(rules),
        lexicon,
        fragments,
        Functions([None], np.zeros((1, 1), np.float32)),
    )


def _lexicon(form: NormalForm, extras: Extras, number: Mapping[Symbol, int]) -> Lexicon:
    known = [(word, number[tag], max(n, SMALLEST_WEIGHT)) for (tag, word), n in form.words.items()]
    rare = [(word, number[form.table.tag(tag)], n) for word, _, tag, n in extras.rare_words]
    open_tags = set(map(form.table.tag, extras.open_tags)) or {_OUTSIDER}
    return Lexicon(
        Entries.of(known),
        Entries.of(rare),
        [signature for _, signature, _, _ in extras.rare_words],
        np.array([symbol in open_tags for symbol in number if symbol.is_tag], np.int32),
        extras.epsilon,
        extras.signatures,
        np.ones(len(known)),
    )


def _with_word_counts(lexicon: Lexicon, form: NormalForm, extras: Extras) -> Lexicon:
    """The same probabilities, over the treebank's counts."""
    _, tags, weights = lexicon.known
    counted = {(form.table.tag(tag), word): n for word, tag, n in extras.word_counts}
    counts = np.array(list(map(counted.get, form.words, weights.tolist())))
    lexicon = replace(lexicon, known=lexicon.known._replace(counts=counts))
    return lexicon.reweighted(weights / np.bincount(tags, weights)[tags])


def _rule_counts(form: NormalForm, extras: Extras, guesses: Floats) -> Floats:
    counted = {}
    for parent, children, yields, count in extras.rule_counts:
        below = (form.table.child(name, fan_out_of(n, yields)) for n, name in enumerate(children))
        counted[Binary(form.table.phrase(parent, len(yields)), tuple(below), yields)] = count
    return np.array(list(map(counted.get, form.rules, guesses.tolist())))


def _fragments(form: NormalForm, rules: Lcfrs, lexicon: Lexicon) -> tuple[FragmentGrammar, Floats]:
    """Also returns how frequent each rule is: as frequent as the commonest fragment with it."""
    number = {key: n for n, key in enumerate([*form.rules, *form.words])}
    preorder = np.array([number[p] if p else SITE for f in form.fragments for p in f], np.int32)
    sizes = np.array(list(map(len, form.fragments)), np.int64)
    weights = np.array(list(form.fragments.values()))
    arities = np.r_[1 + (rules.right != NONE), [0] * len(form.words)].astype(np.int32)
    production, left, right, tops = share_subtrees(preorder, sizes.cumsum(), arities)
    weight = np.zeros(len(production))
    weight[: len(number)] = np.r_[rules.count, lexicon.known.counts]
    weight[tops] = weights
    frequency = weight[: len(number)].copy()
    np.maximum.at(frequency, preorder[preorder != SITE], weights.repeat(sizes)[preorder != SITE])
    count = np.ceil(weight).clip(max=2**31 - 1).astype(np.int32)
    top = np.r_[rules.parent, lexicon.known.tag][production]
    weight /= np.bincount(top, weight)[top]
    return FragmentGrammar(production, left, right, count, weight), frequency[: len(rules)]


def _with_frequencies(rules: Lcfrs) -> Lcfrs:
    """Scale probabilities up to expected counts, by which pruning merges and drops rules."""
    if (rules.count == rules.count.round()).all():
        return rules
    size = len(rules.symbols)
    level = np.zeros(size)
    level[rules.goal] = 1
    expected, is_binary = level.copy(), rules.right != NONE
    for _ in range(_DEPTH):
        flow = level[rules.parent] * rules.probability
        level = np.bincount(rules.left, flow, size).astype(float)
        level += np.bincount(rules.right[is_binary], flow[is_binary], size)
        expected += level
    count = rules.probability * np.maximum(expected, 1e-9)[rules.parent]
    return replace(rules, count=np.maximum(count, SMALLEST_WEIGHT))
