"""The preset transformer, on a tiny encoder that is built here."""

import pickle
import shutil
from itertools import chain
from pathlib import Path

import numpy as np
import pytest
import spacy
from pipeline_samples import FRONTED, TEXT, trees
from spacy.cli.train import train
from spacy.tokens import Doc
from spacy.training import Example
from thinc.api import Adam, fix_random_seed
from transformer_samples import write_encoder

from spacy_disco.errors import ModelError, SettingsError
from spacy_disco.pipeline.corpus import sentence_doc, tree_to_doc
from spacy_disco.pipeline.training import Recipe
from spacy_disco.pipeline.training.teacher import Teacher
from spacy_disco.scorers.network.transformer.windows import batches, windows
from spacy_disco.treebanks import write_treebank

SMALL = ["preset=transformer", "width=32", "hidden_width=32", "dropout=0"]


@pytest.fixture(scope="module")
def encoder(gold, tmp_path_factory):
    return write_encoder(tmp_path_factory.mktemp("encoder"), gold[:8])


@pytest.fixture(scope="module")
def folder(encoder, gold, tmp_path_factory):
    """A saved pipeline, whose encoder's own folder is gone."""
    copy, folder = tmp_path_factory.mktemp("copy") / "encoder", tmp_path_factory.mktemp("model")
    shutil.copytree(encoder, copy)
    settings = [*SMALL, f"encoder={copy}", "epochs=40", "learn_rate=0.02"]
    Recipe.of("de", settings).train(gold[:8]).to_disk(folder)
    shutil.rmtree(copy)
    return folder


def test_it_learns_and_every_copy_holds_its_encoder(folder, gold):
    nlp = spacy.load(folder, config={"components.disco_parser.search": {"scorer_alone": True}})
    assert [c.text for c in nlp(FRONTED)._.constituents if c.is_discontinuous] == [
        "Die Versicherung ... sparen"
    ]
    nlp, named = spacy.load(folder), spacy.blank("de")
    named.add_pipe("disco_parser", config={"grammar": str(folder), "threshold": 1e-3})
    for copy in (named, pickle.loads(pickle.dumps(nlp))):
        assert trees(copy(TEXT)) == trees(nlp(TEXT))


def test_any_text(folder):
    nlp = spacy.load(folder)
    odd = Doc(nlp.vocab, ["\xad", "\u200b", "[SEP]", "a" * 90, "\n", "kann"])
    docs = list(nlp.pipe(["", " ", odd, "man kann " * 40]))
    assert [sum(map(len, doc._.trees)) for doc in docs] == [0, 0, 5, 80]


def test_a_word_gets_the_mean_of_its_subwords(folder):
    import torch

    shim = spacy.load(folder).get_pipe("disco_parser").model.get_ref("tok2vec").shims[0]
    sentences = [["man", "kann", "nie"], ["Die"], ["nie", "sie", "man", "kann"]]
    found, _ = shim((list(chain(*sentences)), np.array([3, 1, 4])), False)
    expected = []
    for words in sentences:
        inputs = shim._subwords.tokenizer(words, is_split_into_words=True, return_tensors="pt")
        with torch.no_grad():
            vectors = shim._model(**inputs).last_hidden_state[0].numpy()
        owners = np.array(inputs.word_ids())
        expected += [vectors[owners == word].mean(axis=0) for word in range(len(words))]
    np.testing.assert_allclose(found, expected, atol=1e-5)


@pytest.mark.parametrize("limit", [1, 4, 7, 20])
def test_windows_keep_each_subword_once(limit):
    cut = [w for length in range(60) for w in windows(range(100 * length, 101 * length), limit)]
    assert [i for w in cut for i in w.kept] == [100 * n + i for n in range(60) for i in range(n)]
    assert all(len(w.read) <= limit and set(w.kept) <= set(w.read) for w in cut)
    assert sorted(chain(*batches(cut)), key=lambda window: window.kept.start) == cut


@pytest.mark.parametrize(
    ("setting", "moving"),
    [
        ("freeze=none", [True, True]),
        ("freeze=words", [False, True]),
        ("freeze=all", [False, False]),
        ("encoder_rate_factor=0", [False, False]),
    ],
)
def test_what_learns(encoder, gold, setting, moving):
    recipe = Recipe.of(
        "de", [*SMALL, f"encoder={encoder}", "epochs=2", "encoder_layers=1", setting]
    )
    model = recipe.nlp.get_pipe("disco_parser").model.get_ref("tok2vec").shims[0]._model
    [layer] = model.encoder.layer
    weights = [model.get_input_embeddings().weight, layer.output.dense.weight]
    before = [each.clone() for each in weights]
    recipe.train(gold[:4])
    assert [not old.equal(new) for old, new in zip(before, weights, strict=True)] == moving


def test_it_takes_a_gpu_where_there_is_one(encoder, monkeypatch):
    """PyTorch's meta device has shapes and no numbers, and refuses tensors from elsewhere."""
    import torch

    from spacy_disco.scorers.network.transformer import shim

    with monkeypatch.context() as patch:
        patch.setattr(torch.cuda, "is_available", lambda: True)
        assert shim.device().type == "cuda"
    monkeypatch.setattr(shim, "device", lambda: torch.device("meta"))
    pretrained, seen = shim.PretrainedShim("words", 0.1), []
    pretrained.fetch(str(encoder), None)

    def forward(input_ids, attention_mask):
        seen.extend([input_ids.device.type, attention_mask.device.type])
        raise InterruptedError

    monkeypatch.setattr(pretrained._model, "forward", forward)
    with pytest.raises(InterruptedError):
        pretrained((["man"], np.array([1])), False)
    assert {*seen, *(each.device.type for each in pretrained._model.parameters())} == {"meta"}


def test_spacy_train(encoder, gold, tmp_path):
    write_treebank(gold[:4], tmp_path / "trees.export", "export")
    overrides = dict.fromkeys(("paths.train", "paths.dev"), str(tmp_path / "trees.export"))
    overrides |= {"training.max_epochs": 2, "paths.encoder": str(encoder)}
    train(Path(__file__).parents[3] / "training" / "transformer.cfg", tmp_path, overrides=overrides)
    assert spacy.load(tmp_path / "model-last")(FRONTED)._.trees[0].status == "full"


def test_it_listens_to_a_pipelines_transformer(encoder, gold):
    pytest.importorskip("spacy_transformers")
    fix_random_seed(0)
    nlp = spacy.blank("de")
    spans = {"@span_getters": "spacy-transformers.strided_spans.v1", "window": 4, "stride": 3}
    nlp.add_pipe("transformer", config={"model": {"name": str(encoder), "get_spans": spans}})
    listener = {"@architectures": "spacy-transformers.TransformerListener.v1"}
    listener["pooling"] = {"@layers": "reduce_mean.v1"}
    model = {"@architectures": "spacy_disco.SpanScorer.v1", "tok2vec": listener}
    nlp.add_pipe("disco_parser", config={"model": model})
    examples = [
        Example(sentence_doc(nlp.vocab, t.words), tree_to_doc(nlp.vocab, t)) for t in gold[:3]
    ]
    nlp.initialize(lambda: examples)
    optimizer = Adam(0.01)
    losses = [nlp.update(examples, sgd=optimizer)["disco_parser"] for _ in range(25)]
    assert losses[-1] < losses[0] / 2
    assert [len(doc._.trees) for doc in nlp.pipe([FRONTED, "", FRONTED])] == [1, 0, 1]


def test_errors(encoder, tmp_path):
    with pytest.raises(SettingsError, match="needs an encoder"):
        Recipe.of("de", SMALL)
    with pytest.raises(SettingsError, match="encoder is only for the preset transformer"):
        Recipe.of("de", ["preset=neural", f"encoder={encoder}"])
    with pytest.raises(SettingsError, match="has only 2"):
        Recipe.of("de", [*SMALL, f"encoder={encoder}", "encoder_layers=3"])
    with pytest.raises(ModelError, match="cannot be loaded"):
        Recipe.of("de", [*SMALL, f"encoder={tmp_path}"])


def test_without_the_extra(monkeypatch):
    monkeypatch.setattr(
        "spacy_disco.scorers.network.transformer.encoder.find_spec", lambda name: None
    )
    with pytest.raises(ModelError, match=r"pip install .spacy-disco\[transformers\]"):
        Recipe.of("de", [*SMALL, "encoder=any"])


def test_it_can_be_a_student(encoder, nlp, gold):
    student = Recipe.of("de", [*SMALL, f"encoder={encoder}", "epochs=1"])
    teacher = Teacher(nlp, "wise", {"text": ["Das Zebra kann man sparen."]})
    assert len(list(student.checkpoints(gold[:8], teacher=teacher))) == 4
    assert student.nlp.meta["model_labelled"]["words"] == 6
