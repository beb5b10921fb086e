"""The component with a span scorer."""

import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
import spacy
from pipeline_samples import FRONTED, FRONTED_TREE, TEXT, TREES, trees
from spacy.cli.train import train
from spacy.training import Example
from thinc.api import Model, NumpyOps, fix_random_seed, get_current_ops, set_current_ops

from spacy_disco.cli._training import train_and_save
from spacy_disco.errors import ModelError, SettingsError
from spacy_disco.evaluation import evaluate
from spacy_disco.pipeline.batch import reparse
from spacy_disco.pipeline.component import DiscoParser
from spacy_disco.pipeline.corpus import sentence_doc, tree_to_doc
from spacy_disco.pipeline.loading import load_pipeline
from spacy_disco.pipeline.training.recipe import Recipe
from spacy_disco.scorers.network.architectures import Architecture
from spacy_disco.scorers.network.scorer import SpanScorer
from spacy_disco.treebanks import write_treebank

SMALL = ["preset=neural", "width=48", "depth=1", "embed_width=48", "hidden_width=56"]
LISTENER = {"@architectures": "spacy.Tok2VecListener.v1", "width": 32, "upstream": "tok2vec"}
ENCODER = {
    "@architectures": "spacy.Tok2Vec.v2",
    "embed": {
        "@architectures": "spacy.MultiHashEmbed.v2",
        "width": 32,
        "attrs": ["NORM"],
        "rows": [500],
        "include_static_vectors": True,
    },
    "encode": {"@architectures": "spacy_disco.BiLSTMEncoder.v1", "width": 32, "depth": 1},
}


@pytest.fixture(scope="module")
def folder(gold, tmp_path_factory):
    folder = tmp_path_factory.mktemp("neural")
    settings = [*SMALL, "epochs=30", "learn_rate=0.01", "dropout=0"]
    Recipe.of("de", settings).train(gold[:60]).to_disk(folder)
    return folder


@pytest.fixture(scope="module")
def neural(folder):
    return spacy.load(folder)


def examples_of(nlp, gold):
    return [Example(sentence_doc(nlp.vocab, t.words), tree_to_doc(nlp.vocab, t)) for t in gold]


def test_trees_have_functions_confidence_and_fragments(neural):
    doc = neural(FRONTED)
    assert trees(doc) == [FRONTED_TREE]
    assert [(c.label, c.function) for c in doc._.constituents] == [
        ("S", None),
        ("VP", "OC"),
        ("NP", "OA"),
    ]
    assert all(0.5 < phrase.confidence <= 1 for phrase in doc._.constituents)
    assert (2, 3, "SB") in doc._.dependencies
    assert doc._.trees[0].derivation[0].text.startswith("(ROOT")


def test_spines_give_phrases_that_the_grammar_cannot_derive(neural, gold):
    unseen = gold[60:160]
    parsed = list(reparse(neural, unseen))
    assert any(tree.status == "full" and tree.log_prob is None for tree in parsed)
    assert [tree.words for tree in parsed] == [tree.words for tree in unseen]


def test_a_small_treebank_gives_the_network_more_say_unless_the_user_chooses(neural, gold):
    chosen = Recipe.of("de", [*SMALL, "epochs=1", "scorer_share=0.1"]).train(gold[:5])
    shares = [nlp.get_pipe("disco_parser").parser.settings.scorer_share for nlp in (neural, chosen)]
    assert shares == [0.6, 0.1]


def test_the_scorer_alone_finds_discontinuous_phrases(folder, gold):
    alone = load_pipeline(folder, {"scorer_alone": True})
    scores = evaluate(gold[60:160], reparse(alone, gold[60:160]))
    assert scores["f1"] > 30
    assert "Die Versicherung ... sparen" in [c.text for c in alone(FRONTED)._.constituents]
    assert alone(FRONTED)._.trees[0].log_prob is None


def test_where_the_grammar_has_no_parse_the_scorers_tree_stands(folder, neural):
    text = "sparen sparen , , der der kann ."
    [tree] = neural(text)._.trees
    assert (tree.status != "full", tree.log_prob) == (True, None)
    assert [str(tree)] == trees(load_pipeline(folder, {"scorer_alone": True})(text))


def test_a_sentence_is_scored_apart_from_its_neighbours(neural, folder):
    doc = neural(TEXT.replace(" kann", "\n kann"))
    alone = neural(FRONTED)._.constituents
    confidences = [phrase.confidence for phrase in doc._.constituents[-3:]]
    assert confidences == pytest.approx([phrase.confidence for phrase in alone], abs=1e-4)
    texts = ["", TEXT, " ", FRONTED * 3]
    threaded = load_pipeline(folder, {"n_threads": 2})
    assert list(map(trees, threaded.pipe(texts))) == [trees(neural(text)) for text in texts]


def test_a_long_sentence_is_scored_in_pieces(folder):
    [tree] = load_pipeline(folder, {"max_length": 7})(", ".join([FRONTED[:-1]] * 4))._.trees
    assert (tree.status, len(tree)) == ("partial", 23)


def test_every_way_to_copy_it(neural, folder, tmp_path):
    sourced, named = spacy.blank("de"), spacy.blank("de")
    sourced.add_pipe("disco_parser", source=neural)
    named.add_pipe("disco_parser", config={"grammar": str(folder)})
    named.to_disk(tmp_path)
    expected = [(str(c), c.confidence) for c in neural(TEXT)._.constituents]
    for copy in (sourced, named, spacy.load(tmp_path), pickle.loads(pickle.dumps(neural))):
        assert [(str(c), c.confidence) for c in copy(TEXT)._.constituents] == expected


@pytest.mark.filterwarnings("error", "ignore:.W094")
def test_a_released_model_with_products_and_signals_trains_further(gold, tmp_path):
    nlp = spacy.load(Path(__file__).parents[2] / "released" / "format-3" / "neural")
    examples, optimizer = examples_of(nlp, gold[4:12]), nlp.resume_training()
    optimizer.learn_rate = 0.01
    losses = [nlp.update(examples, sgd=optimizer)["disco_parser"] for _ in range(30)]
    assert losses[-1] < 0.8 * losses[0]
    nlp.to_disk(tmp_path)  # Its config still has the signal_width, but its weights do not.
    assert trees(spacy.load(tmp_path)(TEXT)) == trees(nlp(TEXT))


def test_signal_width_is_ignored_with_a_warning(gold):
    with pytest.warns(UserWarning, match="signal_width has no effect"):
        Recipe.of("de", [*SMALL, "epochs=1", "signal_width=8"]).train(gold[:4])


def test_get_loss_agrees_with_update(folder, gold):
    nlp = spacy.load(folder)
    parser, examples = nlp.get_pipe("disco_parser"), examples_of(nlp, gold[60:70])
    scores, _ = parser.model.begin_update(parser.model_input(examples))
    loss, gradient = parser.get_loss(examples, scores)
    assert len(gradient.words) == sum(map(len, gold[60:70]))
    # Only word dropout, which training always has, sets them apart.
    assert parser.update(examples)["disco_parser"] == pytest.approx(loss, rel=0.3)


def test_a_listener_on_static_vectors_trains_freezes_and_is_replaced(gold):
    fix_random_seed(0)
    nlp = spacy.blank("de")
    for word in ("Die", "kann", "man"):
        nlp.vocab.set_vector(word, np.random.normal(size=8).astype("f"))
    encoder = nlp.add_pipe("tok2vec", config={"model": ENCODER})
    model = {"@architectures": "spacy_disco.SpanScorer.v1", "tok2vec": LISTENER}
    parser = nlp.add_pipe("disco_parser", config={"model": model})
    examples = examples_of(nlp, gold[:8])
    optimizer = nlp.initialize(lambda: examples)
    optimizer.learn_rate, before = 0.02, encoder.model.to_bytes()
    losses = [nlp.update(examples, sgd=optimizer)["disco_parser"] for _ in range(50)]
    assert losses[-1] < losses[0] / 10
    assert encoder.model.to_bytes() != before

    frozen = parser.to_bytes()
    nlp.update(examples, sgd=optimizer, exclude=["tok2vec", "disco_parser"])
    assert parser.to_bytes() == frozen

    expected = [phrase.confidence for phrase in nlp(FRONTED)._.constituents]
    nlp.replace_listeners("tok2vec", "disco_parser", ["model.tok2vec"])
    nlp.remove_pipe("tok2vec")
    reloaded = spacy.util.load_model_from_config(nlp.config).from_bytes(nlp.to_bytes())
    assert [c.confidence for c in reloaded(FRONTED)._.constituents] == pytest.approx(expected)
    assert trees(reloaded(FRONTED)) == [FRONTED_TREE]


def test_spacy_train_takes_the_same_steps(gold, tmp_path, monkeypatch):
    steps, finish = [], DiscoParser.finish_update

    def noted(parser, optimizer):
        steps.append((optimizer.learn_rate, optimizer.b2, optimizer.L2, optimizer.grad_clip))
        steps.append(round(parser.model.attrs["dropout_rate"], 6))
        finish(parser, optimizer)

    monkeypatch.setattr(DiscoParser, "finish_update", noted)
    write_treebank(gold[:12], tmp_path / "trees.export", "export")
    overrides = dict.fromkeys(("paths.train", "paths.dev"), str(tmp_path / "trees.export"))
    config = Path(__file__).parents[3] / "training" / "neural.cfg"
    train(config, tmp_path, overrides=overrides | {"training.max_epochs": 3})
    theirs, steps[:] = list(steps), []
    ours = Recipe.of("de", ["preset=neural", "epochs=3"]).train(gold[:12])
    assert steps == theirs and len(steps) == 2 * 9
    parsers = [nlp.get_pipe("disco_parser") for nlp in (ours, spacy.load(tmp_path / "model-last"))]
    assert len({(Architecture.of_model(p.model), p.parser.settings) for p in parsers}) == 1


def test_static_vectors(gold, tmp_path):
    source = spacy.blank("de")
    for word in ("Die", "kann", "man"):
        source.vocab.set_vector(word, np.random.normal(size=8).astype("f"))
    source.to_disk(tmp_path / "vectors")
    settings = [*SMALL, "epochs=2", f"vectors={tmp_path / 'vectors'}"]
    Recipe.of("de", settings).train(gold[:8]).to_disk(tmp_path / "model")
    shutil.rmtree(tmp_path / "vectors")
    nlp = spacy.load(tmp_path / "model")
    before = [phrase.confidence for phrase in nlp(FRONTED)._.constituents]
    nlp.vocab.vectors.data *= -1
    assert [phrase.confidence for phrase in nlp(FRONTED)._.constituents] != before
    spacy.blank("de").to_disk(tmp_path / "vectors")
    with pytest.raises(SettingsError, match="has no static vectors"):
        Recipe.of("de", settings)


def test_it_stays_on_the_cpu_under_a_devices_ops(folder, neural):
    class OnDevice:
        def __init__(self, data):
            self.shape = data.shape

        def copy(self):
            return self

    class DeviceOps(NumpyOps):
        def asarray(self, data, dtype=None):
            return OnDevice(data)

    usual = get_current_ops()
    set_current_ops(DeviceOps())
    try:
        assert trees(spacy.load(folder)(FRONTED)) == trees(neural(FRONTED))
    finally:
        set_current_ops(usual)


def test_another_encoder_starts_on_a_sample_and_may_give_an_empty_doc_no_columns(gold):
    seen = []

    def forward(model, docs, is_train):
        return [np.ones((len(doc), 8 if len(doc) else 0), "f") for doc in docs], lambda dY: []

    encoder = Model("plain", forward, init=lambda model, X, Y: seen.append(len(X)), dims={"nO": 8})
    nlp = spacy.blank("de")
    parser = DiscoParser(nlp.vocab, model=SpanScorer(encoder, 8))
    parser.initialize(lambda: examples_of(nlp, gold[:30]))
    assert seen == [10]
    assert [len(d._.trees) for d in parser.pipe(nlp.pipe([FRONTED, "", FRONTED]))] == [1, 0, 1]


def test_a_listener_without_its_encoder_says_so(gold, recwarn):
    def with_encoder():
        nlp = spacy.blank("de")
        embed = ENCODER["embed"] | {"include_static_vectors": False}
        nlp.add_pipe("tok2vec", config={"model": ENCODER | {"embed": embed}})
        return nlp

    nlp, both, alone, foreign = with_encoder(), spacy.blank("de"), spacy.blank("de"), with_encoder()
    model = {"@architectures": "spacy_disco.SpanScorer.v1", "tok2vec": LISTENER}
    nlp.add_pipe("disco_parser", config={"model": model})
    nlp.initialize(lambda: examples_of(nlp, gold[:3]))
    foreign.initialize()
    both.add_pipe("tok2vec", source=nlp)
    for other in (both, alone, foreign):
        other.add_pipe("disco_parser", source=nlp)
    nlp(FRONTED), both(FRONTED)
    assert not recwarn
    for other in (alone, foreign):
        with pytest.warns(UserWarning, match="replace_listeners"):
            other(FRONTED)


def test_constraints_overrule_the_scorer(folder):
    nlp = load_pipeline(folder, {"constraints": "known"})
    doc = nlp.make_doc(TEXT)
    doc.spans["known"] = [doc[0:2]]
    assert "Der Zug" not in [phrase.text for phrase in nlp(TEXT)._.constituents]
    assert "Der Zug" in [phrase.text for phrase in nlp(doc)._.constituents]


def test_an_interrupted_run_leaves_a_model(gold, tmp_path, monkeypatch):
    def one_epoch(*arguments):
        yield 1.0
        raise KeyboardInterrupt

    monkeypatch.setattr("spacy_disco.pipeline.training.recipe.run_epochs", one_epoch)
    with pytest.raises(KeyboardInterrupt):
        train_and_save(gold[:5], gold[:2], "de", SMALL, tmp_path / "model")
    assert [tree.words for tree in spacy.load(tmp_path / "model")("Ja gut")._.trees] == [
        ["Ja", "gut"]
    ]


def test_errors(gold):
    with pytest.raises(SettingsError, match="epochs is only for the preset neural"):
        Recipe.of("de", ["epochs=2"])
    with pytest.raises(ModelError, match="has no weights"):
        Recipe.of("de", SMALL).nlp(FRONTED)
    nlp = spacy.blank("de")
    with pytest.raises(SettingsError, match="needs a `model`"):
        nlp.add_pipe("disco_parser").initialize(lambda: examples_of(nlp, gold[:2]), preset="neural")


def test_count_based_presets_have_functions_too(nlp):
    doc = nlp(TEXT)
    assert trees(doc) == TREES
    assert [c.function for c in doc._.constituents] == [None, "SB", "MNR", "MO", None, "OC", "OA"]
