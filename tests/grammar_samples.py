"""Small grammars for the tests of the core, and what every parsed tree must be like."""

import math
import re

from brute_force import (
    Analyses,
    TooAmbiguous,
    double_dop,
    freeze,
    relative_frequencies,
    treebank_grammar,
)
from hypothesis import assume, reject

from spacy_disco.grammars.grammar import Grammar, prepare
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.parsing.parser import Parser
from spacy_disco.parsing.settings import ParserSettings
from spacy_disco.trees import ROOT, Node, Tree
from spacy_disco.trees.marks import NO_MARKS

PRESETS = [
    "split-pcfg",
    "plcfrs",
    "double-dop",
    "disco-dop",
    "split-2dop",
    "double-dop-sp",
    "hybrid",
]
PRUNINGS = ["none", "posterior", "k-best"]
OBJECTIVES = ["mpd", "mpp", "mcp", "max-rule-sum", "max-rule-product", "shortest"]

COUNTS = {"plcfrs": treebank_grammar, "double-dop": double_dop}
"""For each preset that has an oracle, the fragments that it counts in a treebank."""

MAX_DERIVATIONS = 20_000

# No smoothing and no refinement, so that a probability is a ratio of counts.
_PLAIN = {
    "scheme": "generic",
    "lower_punctuation": False,
    "state_splits": False,
    "morphology": False,
    "binarization": "right",
    "h": 1,
    "min_context": 0,
    "v": 1,
    "rare_threshold": 0,
    "open_class_threshold": 0,
    "epsilon": 0,
}
_EXACT = {
    "pruning": "none",
    "objective": "mpp",
    "derivations": MAX_DERIVATIONS,
    "n_best": 1,
    "raise_punctuation": False,
}


def tree(text):
    """Read discbracket. A label may end in `:function`, and the root may be left out."""
    stack, words = [Node(ROOT)], {}
    for label, function, index, word, close in re.findall(
        r"\(([^\s:]+)(?::(\S+))?|(\d+)=([^\s)]+)|(\))", text
    ):
        if label:
            stack.append(Node(label, function=function or None))
            stack[-2].children.append(stack[-1])
        elif close:
            stack.pop()
        else:
            stack[-1].index, words[int(index)] = int(index), word
    root = stack[0].children[0] if text.startswith(f"({ROOT} ") else stack[0]
    return Tree(root, [words[index] for index in range(len(words))]).sort()


def plain_settings(preset="plcfrs", **settings):
    values = _PLAIN | settings
    unused = GrammarSettings(preset=preset, **values).unused()
    return GrammarSettings(preset=preset, **{k: v for k, v in values.items() if k not in unused})


def train(treebank, preset="plcfrs", **settings):
    return Grammar.train(treebank, plain_settings(preset, **settings))


def parser(grammar, **settings):
    """A parser that is exact, unless the settings say otherwise."""
    return Parser(grammar, ParserSettings(**_EXACT | settings))


def frozen(treebank, **settings):
    """The trees that a grammar is read off, for the oracles."""
    return [freeze(tree) for tree in prepare(treebank, plain_settings(**settings))[0]]


def model(treebank, preset="plcfrs", **settings):
    """The oracle's weighted fragments for the grammar that `train` gives."""
    return relative_frequencies(COUNTS[preset](frozen(treebank, **settings)))


def analyses(weights, words, tags=None):
    """The oracle's analyses. Hypothesis draws again if there are too many."""
    try:
        found = Analyses(weights, words, tags)
    except TooAmbiguous:
        reject()
    assume(found.n_derivations <= MAX_DERIVATIONS)
    return found


def assert_well_formed(parsed, words, treebank):
    """One leaf a word, children in order, one head a phrase, and only the treebank's labels."""
    labels = {(node.label, node.is_leaf) for tree in treebank for node in tree.root.walk()}
    for tree in (parsed, *parsed.alternatives):
        nodes, spans = list(tree.root.walk()), tree.spans()
        assert tree.words == list(words)
        assert tree.log_prob is None or -math.inf < tree.log_prob <= 1e-9
        assert sorted(node.index for node in nodes if not node.children) == list(range(len(words)))
        assert [node for node in nodes if node.label == ROOT] == [tree.root]
        assert tree.status == "full" or (tree.status == "partial") == bool(tree.phrases())
        for node in nodes:
            assert (node.label, node.is_leaf) in labels
            assert node.marks == NO_MARKS
            assert node.confidence is None or 0 <= node.confidence <= 1
            firsts = [spans[child] & -spans[child] for child in node.children]
            assert firsts == sorted(firsts)
            assert node.is_leaf or sum(child.is_head for child in node.children) == 1
