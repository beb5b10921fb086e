"""The treebank grammar, its context-free approximation, and the settings of training."""

from collections import Counter

import pytest
from brute_force import freeze, relative_frequencies, treebank_grammar
from grammar_samples import frozen, plain_settings, train, tree
from hypothesis import given
from strategies import markovizations, treebanks

from spacy_disco.errors import SettingsError, TreebankError
from spacy_disco.grammars.approximation import split_pcfg
from spacy_disco.grammars.grammar import prepare
from spacy_disco.grammars.productions import Symbol
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.trees.splitting import split_discontinuities


@given(treebanks(max_words=8), markovizations())
def test_rules_are_read_off_with_relative_frequencies(treebank, settings):
    weights = relative_frequencies(treebank_grammar(frozen(treebank, **settings)))
    rules = train(treebank, **settings).rules
    found = {
        (
            rules.symbols[rule.parent],
            tuple(rules.symbols[child] for child in rule.children),
            "_".join("".join("AB"[child] for child in part) for part in rule.yields),
        ): probability
        for rule, probability in zip(rules.rules(), rules.probability, strict=True)
    }
    assert found == pytest.approx({f.rule: w for f, w in weights.items() if f.children})


@given(treebanks(max_words=8), markovizations())
def test_the_split_pcfg_is_the_grammar_of_the_split_trees(treebank, settings):
    expected = Counter()
    for prepared in prepare(treebank, plain_settings(**settings))[0]:
        for node in split_discontinuities(prepared).root.walk():
            node.marks = node.marks._replace(twin=0)
        for parent, children, _ in (node.rule for node in freeze(prepared).nodes()):
            # Binarized again, to the right, with each added node named by the child before it.
            added = [(parent, child) for child in children[:-2]]
            chain = [parent, *added]
            expected.update(zip(chain, children, added, strict=False))
            if children:
                expected[(chain[-1], *children[-2:])] += 1
    split = split_pcfg(train(treebank, **settings).rules)
    names = list(split.pcfg.symbols)
    for parent, children, _, _ in split.pcfg.rules():
        if children[-1] in split.continuations:
            owner = names[parent] if isinstance(names[parent], Symbol) else names[parent][0]
            names[children[-1]] = (owner, names[children[0]])
    assert expected == {
        tuple(names[symbol] for symbol in (rule.parent, *rule.children)): count
        for rule, count in zip(split.pcfg.rules(), split.pcfg.count, strict=True)
    }


def test_prepare_applies_every_transform_to_a_copy():
    text = "(S (S:RC (n 0=a) (n 4=d)) (v:HD 2=b) (n 3=c)) ($, 1=,) ($. 5=.)"
    original = tree(text)
    settings = plain_settings(
        scheme="negra", lower_punctuation=True, state_splits=True, binarization="head-outward"
    )
    (prepared,), _, _ = prepare([original], settings)
    assert str(prepared) == (
        "(ROOT (S (S/RC_2 (n 0=a) (n 4=d)) (S|<$,> ($, 1=,) (S|<n> (v 2=b) (n 3=c)))) ($./. 5=.))"
    )
    train([original], rare_threshold=4)
    assert str(original) == str(tree(text))


def test_there_must_be_trees():
    with pytest.raises(TreebankError, match="no trees"):
        train([])


@pytest.mark.parametrize("values", [{"h": -1}, {"v": 0}, {"preset": "best"}, {"markov": 1}])
def test_a_bad_setting_is_named(values):
    with pytest.raises(SettingsError, match=f"setting '?{next(iter(values))}"):
        GrammarSettings.of(values)


@pytest.mark.parametrize("h", ["inf", float("inf"), None])
def test_h_may_be_infinite(h):
    assert GrammarSettings.of({"h": h}).h is None
