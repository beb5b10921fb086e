import warnings

import pytest
from grammar_samples import tree

from spacy_disco.grammars.grammar import Grammar
from spacy_disco.grammars.presets import PRESETS, REFUSED, UNUSED
from spacy_disco.grammars.settings import GrammarSettings

TREES = [tree("(S (NP (DT 0=a) (NN 1=b)) (VP (VBD 2=c)))")] * 2


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"preset": "plcfrs", "min_count": 3}, "min_count has no effect: .* no recurring fragm"),
        ({"preset": "disco-dop", "min_count": 3}, "min_count has no effect"),
        ({"preset": "hybrid", "h": 2}, "h has no effect: the preset hybrid does not binarize"),
        ({"ml_rounds": 5}, "only for the estimator ml"),
        ({"seed": 5}, "nothing is random"),
    ],
)
def test_a_setting_with_no_effect_warns(values, message):
    with pytest.warns(UserWarning, match=message):
        Grammar.train(TREES, GrammarSettings.of(values))


@pytest.mark.parametrize("preset", PRESETS)
def test_the_defaults_of_a_preset_and_a_scheme_never_warn(preset):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        grammar = Grammar.train(TREES, GrammarSettings(preset=preset, scheme="penn"))
        grammar.settings.warn_of_unused()


def test_each_setting_that_a_preset_lacks_has_a_reason():
    optional = set().union(*(parts.takes for parts in PRESETS.values()))
    assert optional == UNUSED.keys() | REFUSED.keys()
