import numpy as np
import pytest
import spacy
from pipeline_samples import TEXT, trees

from spacy_disco import starter
from spacy_disco.errors import ModelError
from spacy_disco.grammars.storage.container import seal, unseal
from spacy_disco.pipeline.batch import reparse
from spacy_disco.pipeline.calibration import Calibration
from spacy_disco.pipeline.training import Recipe
from spacy_disco.pipeline.training.calibrating import calibrate, hold_out, outcomes
from spacy_disco.treebanks import read_treebank


def test_the_fit_finds_the_weights_that_made_the_data():
    rng = np.random.default_rng(0)
    inputs = rng.normal(1, 2, (20_000, 2))
    is_right = rng.random(len(inputs)) < 1 / (1 + np.exp(-(inputs @ [0.6, 0.3] - 1)))
    assert Calibration.fit(inputs, is_right) == pytest.approx((0.6, 0.3, -1), abs=0.05)


@pytest.fixture(scope="module")
def german():
    return list(read_treebank(starter.TREEBANKS["de"]))


def overconfidence(nlp, gold):
    pairs = zip(gold, reparse(nlp, gold), strict=True)
    return np.mean(
        [p.phrases()[i].confidence - right for g, p in pairs for i, right in outcomes(g, p)]
    )


def test_it_holds_on_other_sentences_and_changes_no_tree(german, tmp_path):
    nlp, test = Recipe.of("de", ["n_best=2"]).train(german[::3]), german[2::3]
    before, parsed = overconfidence(nlp, test), trees(nlp(TEXT))
    calibrate(nlp, german[1::3])
    nlp.to_disk(tmp_path)
    assert abs(overconfidence(spacy.load(tmp_path), test)) < 0.03 < before
    assert trees(nlp(TEXT)) == parsed

    content = unseal(nlp.get_pipe("disco_parser").to_bytes(), "") | {"calibration": [1.0, "x", 0.0]}
    with pytest.raises(ModelError, match="calibration"):
        nlp.get_pipe("disco_parser").from_bytes(seal(content))


def test_without_dev_some_training_trees_stand_in(german):
    kept, held_out = hold_out(german)
    assert (len(kept), len(held_out)) == (len(german) - 70, 70)
    assert hold_out(german[:400]) == (german[:400], [])
    recipe = Recipe.of("de", [])
    list(recipe.checkpoints(german, holds_out=True))
    parser = recipe.nlp.get_pipe("disco_parser")
    assert 0 < parser.calibration.posterior < 1
    assert parser.grammar.lexicon.known.counts.sum() == sum(map(len, german))
