"""Compiled inference, shards and the optimizer's step against their plain forms."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
import spacy
from grammar_samples import tree
from spacy.training import Example
from thinc.api import SGD, Adam, fix_random_seed, set_dropout_rate

from spacy_disco.grammars.grammar import Grammar
from spacy_disco.pipeline.corpus import sentence_doc, tree_to_doc
from spacy_disco.pipeline.supervision import Supervisor
from spacy_disco.scorers.base import Evidence
from spacy_disco.scorers.network.adapter import NetworkScorer
from spacy_disco.scorers.network.decoding import span_scores
from spacy_disco.scorers.network.layers.encoder import SentenceEncoder
from spacy_disco.scorers.network.optimizing import apply_gradients
from spacy_disco.scorers.network.scorer import Batch, SpanScorer
from spacy_disco.scorers.network.targets import OutputLabels

TREES = 2 * [
    tree("(S (VP:OC (NP:OA (d:NK 0=das) (n:NK 1=Buch)) (v:HD 4=lesen)) (v:HD 2=kann) (n:SB 3=er))"),
    tree("(S (n:SB 0=er) (v:HD 1=kann) (VP:OC (v:HD 2=lesen)))"),
    tree("(NP (n:NK 0=Haus))"),
]
VOCAB = spacy.blank("de").vocab
WORDS = ["das", "Das", "Buch", "lesen", "kann", "er", "Unbekannt", "…"]
SENTENCES = [
    np.random.RandomState(length).choice(WORDS, length).tolist()
    for length in (5, 1, 40, 2, 200, 13, 13, 7, 33, 6, 3)
]


def new_scorer():
    fix_random_seed(0)
    outputs = OutputLabels.learn(Grammar.train(TREES), TREES)
    model = SpanScorer(SentenceEncoder(70, 2, 12), 24, 11, arc_width=16)
    docs = [sentence_doc(VOCAB, each.words) for each in TREES]
    model.initialize(Batch(docs, []), outputs.no_logits())
    for node, name in parameters(model):
        noise = np.random.normal(0, 0.1, node.get_param(name).shape)
        node.set_param(name, node.get_param(name) + noise.astype("f"))
    return NetworkScorer(model, outputs)


def compiled(scorer):
    return scorer._compiler.network()


def scored(scorer, sentences):
    return scorer.score(list(map(Evidence, sentences)))


def backprop(scorer, examples):
    return Supervisor(scorer, 200).backprop(examples)


def parameters(model):
    return [(node, name) for node in model.walk() for name in node.param_names]


def examples_of(trees):
    return [Example(doc, doc) for doc in (tree_to_doc(VOCAB, each) for each in trees)]


def bits(scores):
    return [[array.tobytes() for array in (*each[:4], *each.phrases[1:4])] for each in scores]


def through_thinc(scorer, sentences):
    docs = [sentence_doc(VOCAB, words) for words in sentences]
    batch = Batch(docs, [(number, range(len(doc))) for number, doc in enumerate(docs)])
    return span_scores(scorer.model, batch, scorer.outputs)


def all_parts(scores):
    parts = np.zeros((len(scores.tags), len(scores.tags), scores.parts.shape[1]))
    parts[tuple(scores.spans.T)] = scores.parts
    return parts


@pytest.mark.parametrize("span_bias", [1, -9, -50])
def test_the_scores_are_those_of_the_thinc_model(span_bias):
    scorer = new_scorer()
    scorer.model.set_param("span_b", np.float32([span_bias]))
    found = scored(scorer, SENTENCES)
    for ours, plain in zip(found, through_thinc(scorer, SENTENCES), strict=True):
        assert all(array.flags.c_contiguous for array in ours[:4])
        assert len(ours.spans) == pytest.approx(len(plain.spans), rel=0.02, abs=1)
        np.testing.assert_allclose(ours.tags, plain.tags, rtol=0.02)
        np.testing.assert_allclose(ours.functions, plain.functions, atol=0.02)
        np.testing.assert_allclose(all_parts(ours), all_parts(plain), rtol=0.03, atol=1e-4)
        assert ours.phrases.probability.sum() == pytest.approx(
            plain.phrases.probability.sum(), rel=0.1
        )


def test_no_bit_depends_on_the_batch_or_the_thread():
    network = partial(scored, new_scorer())
    expected = bits(network(SENTENCES))
    assert bits(network(SENTENCES[::-1]))[::-1] == expected
    with ThreadPoolExecutor(4) as pool:
        assert bits(pool.map(lambda words: network([words])[0], SENTENCES)) == expected


def test_nothing_to_score():
    network = partial(scored, new_scorer())
    assert network([]) == []
    assert [len(scores.tags) for scores in network([[], ["er"], []])] == [0, 1, 0]


def test_packed_weights_follow_every_change():
    scorer, examples = new_scorer(), examples_of(TREES)
    model, adam, seen = scorer.model, Adam(0.1, use_averages=True), []
    first = model.to_bytes()

    def scores():
        assert compiled(scorer) is compiled(scorer)
        return bits(scored(scorer, SENTENCES[:1]))

    def assert_changed():
        assert scores() not in seen
        seen.append(scores())

    assert_changed()
    for step in (lambda: model.finish_update(SGD(0.1)), lambda: apply_gradients(model, adam)):
        backprop(scorer, examples)
        assert scores() == seen[-1]
        step()
        assert_changed()
    for _ in range(2):  # The averages are the same arrays both times.
        backprop(scorer, examples)
        apply_gradients(model, adam)
        with model.use_params(adam.averages):
            assert_changed()
    assert_changed()
    model.set_param("widths", model.get_param("widths") * 2)
    assert_changed()
    model.from_bytes(first)
    assert scores() == seen[0]


def test_weights_that_do_not_fit_are_refused():
    scorer = new_scorer()
    for node, name in parameters(scorer.model):
        whole = node.get_param(name)
        node.set_param(name, whole[1:])
        with pytest.raises(ValueError, match=r"do not fit|shapes"):
            scored(scorer, SENTENCES[:1])
        node.set_param(name, whole)


def test_training_does_not_depend_on_the_threads(monkeypatch):
    def trained(threads):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        scorer, optimizer = new_scorer(), Adam(0.01)
        set_dropout_rate(scorer.model, 0.3)
        for _ in range(3):
            backprop(scorer, examples_of(TREES * 15))
            apply_gradients(scorer.model, optimizer)
        return scorer.model.to_bytes()

    assert trained("1") == trained("2")


def test_shards_add_up_to_the_batch(monkeypatch):
    monkeypatch.setattr("spacy_disco.scorers.network.layers.embedding._WORD_DROPOUT", 0)
    monkeypatch.setattr("spacy_disco.scorers.network.layers.embedding._AFFIX_DROPOUT", 0)

    def loss_and_gradients(shards):
        monkeypatch.setattr("spacy_disco.scorers.network.shards._SHARDS", shards)
        scorer = new_scorer()
        loss = backprop(scorer, examples_of(TREES * 15))
        return [loss, *(node.get_grad(name) for node, name in parameters(scorer.model))]

    for whole, summed in zip(loss_and_gradients(1), loss_and_gradients(2), strict=True):
        np.testing.assert_allclose(summed, whole, rtol=1e-3, atol=1e-6)


def test_the_step_is_thincs_adam():
    ours, plain = new_scorer().model, new_scorer().model
    optimizers = [Adam(0.01, L2=0.1, use_averages=True) for _ in range(2)]
    dense = [[pair for pair in parameters(model) if pair[1] != "E"] for model in (ours, plain)]
    for _ in range(3):
        for (node, name), (twin, _) in zip(*dense, strict=True):
            gradient = np.random.normal(0, 0.05, node.get_param(name).shape).astype("f")
            node.inc_grad(name, gradient)
            twin.inc_grad(name, gradient)
        apply_gradients(ours, optimizers[0])
        plain.finish_update(optimizers[1])
    for (node, name), (twin, _) in zip(*dense, strict=True):
        np.testing.assert_allclose(node.get_param(name), twin.get_param(name), atol=1e-5)
        averages = optimizers[0].averages[node.id, name], optimizers[1].averages[twin.id, name]
        np.testing.assert_allclose(*averages, atol=1e-5)


def test_only_the_rows_that_were_used_move():
    scorer, optimizer = new_scorer(), Adam(0.01, L2=0.1)
    embed = scorer.model.get_ref("tok2vec").layers[0]
    for trees in (TREES, TREES[2:3]):
        backprop(scorer, examples_of(trees))
        before, used = embed.get_param("E").copy(), embed.get_grad("E").any(axis=1)
        apply_gradients(scorer.model, optimizer)
        assert (embed.get_param("E") != before).any(axis=1).tolist() == used.tolist()
        assert not embed.get_grad("E").any()
    assert 0 < used.sum() < len(used) / 2
