"""Settings that cancel each other, and those that cannot work together."""

import pytest
import spacy
from pipeline_samples import FRONTED
from spacy.training import Example

from spacy_disco.errors import ModelError, SettingsError
from spacy_disco.pipeline.corpus import tree_to_doc
from spacy_disco.pipeline.training import Recipe
from spacy_disco.scorers.network.architectures import Architecture

SMALL = Architecture(width=8, depth=1, embed_width=8, hidden_width=8).config()


def initialize(trees, config, **arguments):
    nlp = spacy.blank("de")
    parser = nlp.add_pipe("disco_parser", config=config)
    docs = [tree_to_doc(nlp.vocab, tree) for tree in trees]
    parser.initialize(lambda: [Example(doc, doc) for doc in docs], nlp=nlp, **arguments)


@pytest.mark.parametrize("values", [{"preset": "split-2dop"}, {"preset": "hybrid"}])
def test_a_model_that_cannot_learn_the_grammar_is_refused(gold, values, tmp_path):
    with pytest.raises(SettingsError, match="A span scorer cannot guide"):
        initialize(gold[:5], {"model": SMALL}, settings=values)
    Recipe.of("de", [f"{k}={v}" for k, v in values.items()]).train(gold[:5]).to_disk(tmp_path)
    with pytest.raises(SettingsError, match="A span scorer cannot guide"):
        initialize(gold[:5], {"model": SMALL, "grammar": str(tmp_path)})


def test_a_model_over_a_latent_grammar_learns_the_treebanks_own_tags(gold):
    sizes = ["width=32", "depth=1", "embed_width=32", "hidden_width=64", "dropout=0"]
    settings = ["preset=neural", "cycles=1", "epochs=30", "learn_rate=0.03", *sizes]
    nlp = Recipe.of("de", settings).train(gold[:12])
    parser = nlp.get_pipe("disco_parser")
    assert any(symbol.marks.latent for symbol in parser.grammar.rules.symbols if symbol.is_tag)
    alone = spacy.blank("de")
    alone.add_pipe("disco_parser", config={"search": {"scorer_alone": True}}).from_bytes(
        parser.to_bytes()
    )
    for each in (nlp, alone):
        assert each(FRONTED)._.trees[0].tags[:4] == gold[0].tags[:4]


def test_a_preset_beside_a_grammar_warns(gold, model):
    with pytest.warns(UserWarning, match="preset has no effect"):
        initialize(gold[:5], {"grammar": str(model)}, preset="plcfrs")


@pytest.mark.parametrize("settings", [["preset=plcfrs", "min_count=5"], ["lcfrs_k=50"]])
def test_a_recipe_warns_before_it_reads_a_tree(settings):
    with pytest.warns(UserWarning, match="has no effect"):
        Recipe.of("de", settings)


def test_saving_over_a_folder_is_an_error_of_the_model(nlp, tmp_path):
    (tmp_path / "model.bin").mkdir()
    with pytest.raises(ModelError, match="is a folder"):
        nlp.get_pipe("disco_parser").to_disk(tmp_path)
