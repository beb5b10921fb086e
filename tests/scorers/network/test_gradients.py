"""Every layer's gradients against finite differences, in double precision."""

import numpy as np
import pytest
import spacy
from grammar_samples import tree
from thinc.api import fix_random_seed, set_dropout_rate

from spacy_disco.grammars.grammar import Grammar
from spacy_disco.pipeline.corpus import sentence_doc
from spacy_disco.scorers.network.layers.encoder import BiLSTMEncoder, SentenceEncoder
from spacy_disco.scorers.network.layers.lstm import BiLSTM
from spacy_disco.scorers.network.scorer import Batch, SpanScorer
from spacy_disco.scorers.network.targets import OutputLabels, Targets

TREES = [
    tree("(S (VP:OC (NP:OA (d:NK 0=das) (n:NK 1=Buch)) (v:HD 4=lesen)) (v:HD 2=kann) (n:SB 3=er))"),
    tree("(S (n:SB 0=er) (v:HD 1=kann) (VP:OC (v:HD 2=lesen)))"),
    tree("(NP (n:NK 0=Buch))"),
]


def in_doubles(model):
    """Random weights too, since some start at zero and would hide the gradients below them."""
    for node in model.walk():
        for name in node.param_names:
            node.set_param(name, np.random.normal(0, 0.5, node.get_param(name).shape))
    return model


def parameters(model):
    return [(n.get_param(p), n.get_grad(p)) for n in model.walk() for p in n.param_names]


def assert_gradients(loss, pairs):
    """Compare each gradient along random directions, which involve all of its entries."""
    for values, gradient in pairs:
        assert np.abs(gradient).max() > 1e-6
        for direction in np.random.RandomState(1).normal(size=(3, *values.shape)):
            values += 1e-6 * direction
            higher = loss()
            values -= 2e-6 * direction
            lower = loss()
            values += 1e-6 * direction
            expected = (higher - lower) / 2e-6
            assert (gradient * direction).sum() == pytest.approx(expected, rel=1e-5, abs=1e-7)


def test_the_lstm_is_the_textbook_one():
    fix_random_seed(0)
    layer = in_doubles(BiLSTM(6, 4).initialize())
    lengths = np.array([2, 5, 0, 1, 5])
    X = np.random.normal(size=(lengths.sum(), 4))

    def plain(rows, direction):
        W, U, b = (layer.get_param(name)[direction] for name in "WUb")
        hidden = cell = np.zeros(3)
        for row in rows:
            *gates, new = np.split(row @ W + hidden @ U + b[0], 4)
            enter, forget, show = (1 / (1 + np.exp(-2 * gate)) for gate in gates)
            cell = forget * cell + enter * np.tanh(new)
            yield (hidden := show * np.tanh(cell))

    expected = [
        np.r_[forward, backward]
        for rows in np.split(X, np.cumsum(lengths))
        for forward, backward in zip(plain(rows, 0), [*plain(rows[::-1], 1)][::-1], strict=True)
    ]
    np.testing.assert_allclose(layer.predict((X, lengths)), expected)


@pytest.mark.parametrize("dropout", [0, 0.3])
def test_the_encoder_and_its_input(dropout):
    fix_random_seed(0)
    model = in_doubles(BiLSTMEncoder(6, 3).initialize())
    set_dropout_rate(model, dropout)
    docs = [np.random.normal(size=(length, 6)) for length in (3, 1, 0, 6, 3)]
    weights = [np.random.normal(size=doc.shape) for doc in docs]

    def forward():
        fix_random_seed(1)
        return model.begin_update(docs)

    def loss():
        return sum((Y * w).sum() for Y, w in zip(forward()[0], weights, strict=True))

    d_docs = forward()[1](weights)
    inputs = [(doc, d_doc) for doc, d_doc in zip(docs, d_docs, strict=True) if len(doc)]
    assert_gradients(loss, parameters(model) + inputs)


@pytest.mark.parametrize(
    ("dropout", "n_products", "arc_width"), [(0, 0, 16), (0, 5, 0), (0.3, 5, 16)]
)
def test_the_whole_scorer_through_its_loss(dropout, n_products, arc_width):
    fix_random_seed(0)
    outputs = OutputLabels.learn(Grammar.train(TREES), TREES)
    vocab = spacy.blank("de").vocab
    docs = [sentence_doc(vocab, ["\n", *each.words]) for each in TREES]
    targets = Targets.join([outputs.targets(each) for each in TREES])
    sentences = [(number, range(1, len(doc))) for number, doc in enumerate(docs)]
    batch = Batch(docs, sentences, np.unique(targets.spans))
    model = SpanScorer(SentenceEncoder(6, 2, 4), 16, n_products, arc_width=arc_width)
    in_doubles(model.initialize(batch, outputs.no_logits()))
    set_dropout_rate(model, dropout)

    def forward():
        fix_random_seed(1)
        scores, backprop = model.begin_update(batch)
        return *outputs.loss(scores, targets, spine_weight=0.5), backprop

    _, gradient, backprop = forward()
    backprop(gradient)
    assert len(parameters(model)) == (20 if arc_width else 16)
    assert_gradients(lambda: forward()[0], parameters(model))
