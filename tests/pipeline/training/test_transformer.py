"""The preset transformer, on a tiny encoder that is built here."""

import gc
import pickle
import re
import shutil
import sys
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
from typer.testing import CliRunner

from spacy_disco.cli import app
from spacy_disco.errors import ModelError, SettingsError
from spacy_disco.pipeline.corpus import sentence_doc, tree_to_doc
from spacy_disco.pipeline.training import Recipe
from spacy_disco.pipeline.training.settings import TrainingSettings
from spacy_disco.pipeline.training.teacher import Teacher
from spacy_disco.scorers.network.transformer.subwords import Subwords
from spacy_disco.scorers.network.transformer.windows import batches, windows
from spacy_disco.treebanks import write_treebank

CONFIG = Path(__file__).parents[3] / "training" / "transformer.cfg"
SMALL = ["preset=transformer", "width=64", "hidden_width=64", "arc_width=16", "dropout=0"]


@pytest.fixture(scope="module")
def encoder(gold, tmp_path_factory):
    return write_encoder(tmp_path_factory.mktemp("encoder"), gold[:8])


@pytest.fixture(scope="module")
def folder(encoder, gold, tmp_path_factory):
    """A saved pipeline, whose encoder's own folder is gone."""
    copy, folder = tmp_path_factory.mktemp("copy") / "encoder", tmp_path_factory.mktemp("model")
    shutil.copytree(encoder, copy)
    settings = [*SMALL, f"encoder={copy}", "epochs=60", "learn_rate=0.01"]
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


def weights(parser):
    shim = parser.model.get_ref("tok2vec").shims[0]
    return {name: each.tolist() for name, each in shim._model.state_dict().items()}


def test_the_encoder_lies_beside_the_model_as_safetensors(folder):
    from safetensors.numpy import load_file

    [file] = folder.glob("disco_parser/encoder-*/model.safetensors")
    stored = load_file(file)
    parser = spacy.load(folder).get_pipe("disco_parser")
    assert {name: each.tolist() for name, each in stored.items()} == weights(parser)
    model_file, table = folder / "disco_parser/model.bin", "embeddings.word_embeddings.weight"
    assert stored[table].tobytes() not in model_file.read_bytes()
    assert file.stat().st_mode == model_file.stat().st_mode
    assert pickle.dumps(parser).count(stored[table].tobytes()) == 1


def test_bytes_hold_the_encoder_and_are_let_go(folder):
    parser = spacy.load(folder).get_pipe("disco_parser")
    data = parser.to_bytes()
    references = sys.getrefcount(data)
    copy = spacy.blank("de").add_pipe("disco_parser").from_bytes(data)
    gc.collect()
    assert sys.getrefcount(data) == references
    assert weights(copy) == weights(parser)
    with pytest.raises(ModelError, match="lacks its encoder, which was saved in the folder enc"):
        copy.from_bytes((folder / "disco_parser/model.bin").read_bytes())


@pytest.mark.parametrize("name", ["model.safetensors", "config.json", "tokenizer.json"])
def test_a_bad_file_of_the_encoder_is_named(folder, tmp_path, name):
    copy = shutil.copytree(folder, tmp_path / "model")
    [file] = copy.glob(f"disco_parser/encoder-*/{name}")
    data = file.read_bytes()
    for content, fault in [(data[:-1], "has .* bytes"), (data[:-1] + b"?", "is damaged")]:
        file.write_bytes(content)
        with pytest.raises(ModelError, match=f"{re.escape(str(file))} {fault}"):
            spacy.load(copy)
    file.unlink()
    with pytest.raises(ModelError, match=f"{re.escape(str(file))} is missing"):
        spacy.load(copy)


def test_saving_over_a_model_leaves_one_whole_copy(folder, tmp_path, monkeypatch):
    copy = shutil.copytree(folder, tmp_path / "model")
    nlp = spacy.load(copy)
    parser = nlp.get_pipe("disco_parser")
    old = weights(parser)
    parser.model.get_ref("tok2vec").shims[0]._model.get_input_embeddings().weight.data += 1

    def interrupt(content):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("spacy_disco.pipeline.storage.seal", interrupt)
        nlp.to_disk(copy)
    assert weights(spacy.load(copy).get_pipe("disco_parser")) == old
    for _ in range(2):
        nlp.to_disk(copy)
        assert weights(spacy.load(copy).get_pipe("disco_parser")) == weights(parser) != old
        assert len(list((copy / "disco_parser").iterdir())) == 2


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


@pytest.mark.parametrize("is_wanted", [False, True])
@pytest.mark.parametrize("is_there", [False, True])
def test_bfloat16_is_for_training_and_else_if_wanted(folder, monkeypatch, is_wanted, is_there):
    from spacy_disco.scorers.network.transformer import shim as module

    expected = trees(spacy.load(folder)(FRONTED))
    monkeypatch.setattr(module, "has_bfloat16", lambda place: is_there)
    nlp = spacy.load(folder, config={"components.disco_parser.bfloat16": is_wanted})
    shim, seen = nlp.get_pipe("disco_parser").model.get_ref("tok2vec").shims[0], []
    layer = shim._model.encoder.layer[0].output.dense
    layer.register_forward_hook(lambda layer, inputs, output: seen.append(str(output.dtype)))
    assert trees(nlp(FRONTED)) == expected
    shim((["man"], np.array([1])), True)
    assert seen == [
        "torch.bfloat16" if is_wanted and is_there else "torch.float32",
        "torch.bfloat16" if is_there else "torch.float32",
    ]


def test_a_word_that_looks_like_a_special_token_stays_a_word():
    transformers, tokenizers = map(pytest.importorskip, ("transformers", "tokenizers"))
    special = {"unk_token": "<unk>", "eos_token": "</s>", "mask_token": "<mask>"}
    pieces = [(token, 0.0) for token in special.values()] + [(c, -5.0) for c in "</>unksma"]
    backend = tokenizers.Tokenizer(tokenizers.models.Unigram(pieces, unk_id=0))
    tokenizer = transformers.PreTrainedTokenizerFast(tokenizer_object=backend, **special)
    words = ["</s>", "<mask>", "<unk>", "a</s>"]
    cut = map(tokenizer.convert_ids_to_tokens, Subwords(tokenizer, None)([*words, "a?"]))
    assert list(cut) == [*map(list, words), ["a", "<unk>"]]


@pytest.mark.parametrize("is_wanted", [True, False])
def test_only_a_download_shows_a_bar(encoder, is_wanted):
    from huggingface_hub import utils as hub
    from transformers.utils import logging

    from spacy_disco.scorers.network.transformer.shim import _quiet

    if not is_wanted:
        hub.disable_progress_bars()
    try:
        with _quiet():
            assert not logging.is_progress_bar_enabled()
            assert hub.are_progress_bars_disabled() != is_wanted
        assert logging.is_progress_bar_enabled()
        assert hub.are_progress_bars_disabled() != is_wanted
    finally:
        hub.enable_progress_bars()


def test_the_option_threads_binds_pytorch(folder, tmp_path):
    import torch

    (tmp_path / "text.txt").write_text(FRONTED, "utf-8")
    before = torch.get_num_threads()
    arguments = ["parse", str(folder), str(tmp_path / "text.txt"), "--threads", str(before + 1)]
    try:
        assert CliRunner().invoke(app, arguments).exit_code == 0
        assert torch.get_num_threads() == before + 1
    finally:
        torch.set_num_threads(before)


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


def test_the_preset_and_its_config_need_no_other_setting():
    preset = TrainingSettings.of({"preset": "transformer"}).config["model"]["tok2vec"]
    assert preset["encoder"] == "FacebookAI/xlm-roberta-base"
    assert preset["encoder_rate_factor"] is None
    config = spacy.util.load_config(CONFIG, interpolate=True)
    assert config["components"]["disco_parser"]["model"]["tok2vec"] == preset


@pytest.mark.parametrize(
    ("width", "factor", "rate"),
    [(32, None, 0.1), (384, None, 0.1), (768, None, 0.025), (768, 0.1, 0.1), (768, 0, 0)],
)
def test_the_rate_follows_the_width_unless_it_is_set(encoder, width, factor, rate):
    from spacy_disco.scorers.network.transformer.shim import PretrainedShim

    shim = PretrainedShim("words", factor)
    shim.fetch(str(encoder), None)
    shim._model.config.hidden_size = width
    shim.finish_update(Adam(0.002))
    assert shim._optimizer.param_groups[0]["lr"] == pytest.approx(0.002 * rate)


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
    train(CONFIG, tmp_path, overrides=overrides)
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
        Recipe.of("de", [*SMALL, "encoder="])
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
