"""The settings of the search live in the model, and the later word on them wins."""

import pickle
import shutil
from pathlib import Path

import pytest
import spacy
from pipeline_samples import FRONTED
from spacy.tokenizer import Tokenizer

from spacy_disco.errors import SettingsError
from spacy_disco.pipeline.loading import load_pipeline
from spacy_disco.pipeline.training import Recipe

RELEASED = Path(__file__).parents[1] / "released"


@spacy.registry.tokenizers("spaces")
def tokenizer_without_rules():
    """German's own takes most of the time of loading a small pipeline."""
    return lambda nlp: Tokenizer(nlp.vocab)


def search_of(nlp):
    return nlp.get_pipe("disco_parser").parser.settings


def loaded(folder, **settings):
    return spacy.load(folder, config={"components": {"disco_parser": settings}})


@pytest.mark.parametrize(
    ("key", "old", "new"), [("threshold", 0.1, 1e-4), ("n_best", 3, 1), ("max_length", 50, 200)]
)
def test_the_later_word_wins(model, tmp_path, key, old, new):
    spellings = [lambda value: {key: value}, lambda value: {"search": {key: value}}]
    for number, saved in enumerate(spellings):
        nlp = spacy.blank("de", config={"nlp": {"tokenizer": {"@tokenizers": "spaces"}}})
        nlp.add_pipe("disco_parser", config={"grammar": str(model), **saved(old)})
        nlp.to_disk(folder := tmp_path / str(number))
        assert getattr(search_of(spacy.load(folder)), key) == old
        changed = [loaded(folder, **given(new)) for given in spellings]
        for nlp in (*changed, load_pipeline(folder, {key: new})):
            nlp.to_disk(tmp_path / "again")
            assert getattr(search_of(nlp), key) == new
            assert getattr(search_of(spacy.load(tmp_path / "again")), key) == new


def test_so_does_another_grammar(model, gold, tmp_path):
    Recipe.of("de", ["preset=plcfrs"]).train(gold[:3]).to_disk(tmp_path)
    parser = loaded(model, grammar=str(tmp_path)).get_pipe("disco_parser")
    assert parser.grammar.settings.preset == "plcfrs"


def longest(nlp):
    return nlp.get_pipe("disco_parser").parser.pieces(["a"] * 5000)[0].stop


@pytest.mark.filterwarnings("ignore:.W094")
def test_max_length_means_what_it_says(gold, model, tmp_path):
    Recipe.of("de", ["preset=hybrid", "partitioning=right-branching"]).train(gold[:3]).to_disk(
        tmp_path
    )
    found = [longest(loaded(tmp_path, max_length=n)) for n in (None, 200, 1000)]
    assert found == [2000, 200, 1000]
    with pytest.raises(SettingsError, match="Only a finite-state grammar"):
        loaded(model, max_length=1000)(FRONTED)

    old = spacy.load(RELEASED / "format-2/finite-state")
    shutil.rmtree(tmp_path)
    old.to_disk(tmp_path)
    assert longest(old) == longest(spacy.load(tmp_path)) == 2000
    assert longest(load_pipeline(RELEASED / "format-2/finite-state", {"max_length": 200})) == 200


@pytest.fixture(scope="module")
def tuned(gold, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tuned")
    Recipe.of("de", {"threshold": 0.1, "mcp_lambda": 2}).train(gold[:5]).to_disk(folder)
    return folder


def with_grammar(source, **settings):
    nlp = spacy.blank("de")
    nlp.add_pipe("disco_parser", config={"grammar": str(source), **settings})
    return nlp


def chosen(nlp):
    return search_of(nlp).model_dump(exclude_unset=True)


@pytest.mark.parametrize("inside", ["", "disco_parser", "disco_parser/model.bin"])
def test_a_grammar_brings_its_settings(tuned, tmp_path, inside):
    assert chosen(with_grammar(tuned / inside)) == {"threshold": 0.1, "mcp_lambda": 2}
    nlp = with_grammar(tuned / inside, threshold=0.01)
    nlp.to_disk(tmp_path)
    for copy in (
        nlp,
        spacy.load(tmp_path),
        pickle.loads(pickle.dumps(nlp)),
        with_grammar(tmp_path),
    ):
        assert chosen(copy) == {"threshold": 0.01, "mcp_lambda": 2}


def test_the_model_file_alone_has_them(tuned, tmp_path):
    shutil.copy(tuned / "disco_parser" / "model.bin", tmp_path)
    from_disk, from_bytes = spacy.blank("de"), spacy.blank("de")
    from_disk.add_pipe("disco_parser").from_disk(tmp_path)
    from_bytes.add_pipe("disco_parser").from_bytes((tmp_path / "model.bin").read_bytes())
    for nlp in (with_grammar(tmp_path), from_disk, from_bytes):
        assert chosen(nlp) == {"threshold": 0.1, "mcp_lambda": 2}
    stricter = spacy.blank("de")
    stricter.add_pipe("disco_parser", config={"threshold": 0.5}).from_disk(tmp_path)
    assert chosen(stricter) == {"threshold": 0.5, "mcp_lambda": 2}


def test_a_setting_can_be_taken_back(tuned):
    assert chosen(loaded(tuned, threshold=None)) == {"mcp_lambda": 2}


@pytest.mark.filterwarnings("ignore:.W094")
@pytest.mark.parametrize("name", ["format-1/double-dop", "format-2/hybrid", "format-3/double-dop"])
def test_an_older_pipeline_has_them_in_its_config(name, tmp_path):
    with_grammar(RELEASED / name).to_disk(tmp_path)
    for nlp in (with_grammar(RELEASED / name), spacy.load(tmp_path)):
        assert (search_of(nlp).n_best, search_of(nlp).pruning) == (2, "none")
    for nlp in (with_grammar(RELEASED / name, n_best=1), loaded(RELEASED / name, n_best=1)):
        assert (search_of(nlp).n_best, search_of(nlp).pruning) == (1, "none")


def test_a_starter_keeps_its_settings_to_itself(tmp_path):
    first, second = spacy.blank("de"), spacy.blank("de")
    first.add_pipe("disco_parser", config={"threshold": 0.1})
    second.add_pipe("disco_parser")
    first.to_disk(tmp_path)
    assert chosen(first) == chosen(spacy.load(tmp_path)) == {"threshold": 0.1}
    assert chosen(second) == {}
