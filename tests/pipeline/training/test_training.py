"""spaCy's own commands and scoring."""

from pathlib import Path

import pytest
import spacy
from grammar_samples import PRESETS
from pipeline_samples import FRONTED, FRONTED_TREE, TEXT, trees
from spacy.cli.evaluate import evaluate as spacy_evaluate
from spacy.cli.package import package
from spacy.cli.train import train
from spacy.tokens import Doc
from spacy.training import Example
from starter_samples import TREEBANKS

from spacy_disco.errors import AnnotationError, SettingsError
from spacy_disco.evaluation import evaluate
from spacy_disco.pipeline.batch import reparse
from spacy_disco.pipeline.corpus import TreebankCorpus, sentence_doc, tree_to_doc, write_docbin
from spacy_disco.pipeline.loading import load_pipeline
from spacy_disco.pipeline.metrics import score_constituents
from spacy_disco.pipeline.training.recipe import Recipe
from spacy_disco.treebanks import read_treebank

CONFIGS = Path(__file__).parents[3] / "training"


@pytest.fixture(scope="module")
def paths(held_out, tmp_path_factory):
    """A treebank to train on, and a `.spacy` corpus of other sentences."""
    dev = tmp_path_factory.mktemp("corpus") / "dev.spacy"
    write_docbin(held_out[:12], dev, "de")
    return {"paths.train": str(TREEBANKS["de"]), "paths.dev": str(dev)}


@pytest.mark.parametrize("preset", PRESETS)
def test_spacy_train_gives_the_same_as_our_own_training(gold, paths, tmp_path, preset):
    train(CONFIGS / f"{preset}.cfg", tmp_path, overrides=paths)
    trained = spacy.load(tmp_path / "model-best")
    own = Recipe.of("de", [f"preset={preset}"]).train(gold)
    assert trained.get_pipe("disco_parser").to_bytes() == own.get_pipe("disco_parser").to_bytes()
    assert trained.tokenizer.rules.keys() == own.tokenizer.rules.keys()
    assert trained.meta["performance"]["const_f"] > 0.4


def test_behind_a_tagger_from_the_same_config(paths, tmp_path):
    short = {"training.max_steps": 40, "training.eval_frequency": 40}
    small = {"components.tagger.model.tok2vec.depth": 1}
    config = spacy.util.load_config(CONFIGS / "tagger-double-dop.cfg")
    config["training"]["optimizer"] = {"@optimizers": "Adam.v1", "learn_rate": 0.01}
    config.to_disk(tmp_path / "config.cfg")
    train(tmp_path / "config.cfg", tmp_path, overrides=paths | short | small)
    doc = spacy.load(tmp_path / "model-best")(FRONTED)
    assert trees(doc) == [FRONTED_TREE]
    assert doc._.trees[0].tags == [token.tag_ for token in doc]


def test_spacy_evaluate_shows_the_scores(model, paths, capsys):
    scores = spacy_evaluate(str(model), paths["paths.dev"], spans_key="const", silent=False)
    table = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert scores["const_f"] > 0.5
    assert ["SPAN", "F", f"{100 * scores['const_f']:.2f}"] in table


def test_spacy_package(model, tmp_path):
    package(model, tmp_path, name="disco", version="1.0.0", create_sdist=False)
    folder = tmp_path / "de_disco-1.0.0"
    [requirement] = spacy.util.load_meta(folder / "meta.json")["requirements"]
    assert requirement.startswith("spacy-disco>=")
    assert trees(load_pipeline(folder / "de_disco")(FRONTED)) == [FRONTED_TREE]


def test_examples_without_trees_are_refused():
    nlp = spacy.blank("de")
    nlp.add_pipe("disco_parser")
    with pytest.raises(AnnotationError, match=r"spacy_disco\.Corpus\.v1"):
        nlp.initialize(lambda: [Example.from_dict(nlp.make_doc(TEXT), {})])


def test_a_streamed_corpus_is_refused(paths):
    with pytest.raises(SettingsError, match="only 100 examples"):
        train(CONFIGS / "plcfrs.cfg", overrides=paths | {"training.max_epochs": -1})


def test_the_corpus_reader(nlp, gold):
    examples = list(TreebankCorpus(TREEBANKS["de"], max_length=6, limit=3, gold_tags=True)(nlp))
    short = [tree for tree in gold if len(tree) <= 6][:3]
    assert [trees(example.reference) for example in examples] == [[str(t)] for t in short]
    assert [token.tag_ for token in examples[0].predicted] == short[0].tags


def test_the_scorer_agrees_with_the_evaluate_command(gold):
    nlp, held_out = Recipe.of("de", []).train(gold[1::2]), gold[:120:2]
    expected = evaluate(held_out, reparse(nlp, held_out))
    docs = [(sentence_doc(nlp.vocab, t.words), tree_to_doc(nlp.vocab, t)) for t in held_out]
    scores = nlp.evaluate([Example(*pair) for pair in docs])
    names = {"f": "f1", "p": "precision", "r": "recall", "disc_f": "disc_f1", "exact": "exact"}
    for key, name in names.items():
        assert 0 < 100 * scores[f"const_{key}"] == pytest.approx(expected[name], abs=0.01)


@pytest.mark.parametrize(
    ("predicted", "precision", "recall", "exact"),
    [
        (["(ROOT (S (NP (N 0=Den) (N 1=Haag)) (V 2=slaapt.)))"], 1, 1, 1),
        (["(ROOT (S (N 0=Den) (NP (N 1=Haag)) (V 2=slaapt)) (let 3=.))"], 1 / 2, 1 / 2, 0),
        (["(ROOT (NP (N 0=Den) (N 1=Haag)))", "(ROOT (V 0=slaapt) (let 1=.))"], 1, 1 / 2, 0),
    ],
)
def test_the_scorer_aligns_tokens_and_sentences(nlp, tmp_path, predicted, precision, recall, exact):
    def doc(lines):
        (tmp_path / "trees").write_text("\n".join(lines))
        return Doc.from_docs([tree_to_doc(nlp.vocab, t) for t in read_treebank(tmp_path / "trees")])

    gold = doc(["(ROOT (S (NP (N 0=DenHaag)) (V 1=slaapt)) (let 2=.))"])
    scores = score_constituents([Example(doc(predicted), gold)])
    assert [scores[f"const_{key}"] for key in ("p", "r", "exact")] == [precision, recall, exact]


def test_without_gold_trees_there_is_no_score(nlp, caplog):
    assert nlp.evaluate([Example.from_dict(nlp.make_doc(TEXT), {})])["const_f"] is None
    assert "no gold Doc has a tree" in caplog.text
