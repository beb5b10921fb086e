"""`DiscoParser.reparse` obeys whatever does not cross, with every kind of parser."""

import random

import numpy as np
import pytest
import spacy
from phrase_samples import (
    assert_is_a_tree,
    bits,
    contradict,
    obeys,
    phrases,
    possible,
    without_marks,
)
from pipeline_samples import FRONTED, FRONTED_TREE, PLAIN, TEXT, TREES, trees
from spacy.tokens import Doc

from spacy_disco.errors import AnnotationError
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.parsing.input.scores import Constraint
from spacy_disco.pipeline.corpus import sentence_doc
from spacy_disco.pipeline.training import Recipe
from spacy_disco.treebanks import read_treebank
from spacy_disco.trees.tree import positions

TINY_NETWORK = {"preset": "neural", "epochs": 2, "depth": 1, "width": 16}
KINDS = {
    **{
        preset: {"preset": preset}
        for preset in ("split-pcfg", "plcfrs", "disco-dop", "split-2dop", "double-dop-sp", "hybrid")
    },
    "finite-state": {"preset": "hybrid", "partitioning": "right-branching"},
    "hybrid-n-best": {"preset": "hybrid", "n_best": 3},
    "neural": TINY_NETWORK,
    "neural-n-best": TINY_NETWORK | {"n_best": 3},
    "neural-alone": TINY_NETWORK | {"scorer_alone": True},
    "default": {},
    "pieces": {"max_length": 4},
    "n-best": {"n_best": 4},
    "k-best": {"pruning": "k-best"},
    "no-pruning": {"pruning": "none"},
    "mpd": {"objective": "mpd"},
    "raised": {"raise_punctuation": True},
}
GERMAN = [FRONTED, PLAIN, "Er sagt, dass sie (wie immer) kommt, und lacht.", "Ja!", "Wirklich"]
ENGLISH = [
    "A well-known, state-of-the-art parser failed.",
    "Which bridge did the council, after all, decide to close?",
]


def random_constraints(rng, words, grammar, usual):
    """Mostly contiguous. What is forbidden is a phrase of the `usual` tree."""
    found, counted = [], without_marks(words)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(words))
        places = range(start, rng.randint(start + 1, len(words)))
        if rng.random() < 0.3:
            places = rng.sample(range(len(words)), len(places))
        label = rng.choice([None, "NP", rng.choice(grammar.labels)])
        if len(places) == 1 and rng.random() < 0.5:
            label = rng.choice(grammar.rules.tags)
        new = Constraint(label, bits(places) & counted)
        if usual.phrases() and rng.random() < 0.3:
            label, places = rng.choice(phrases(usual))
            new = Constraint(rng.choice([None, label]), places, is_required=False)
        if new.words and not any(contradict(new, old) for old in found):
            found.append(new)
    return possible(found, grammar.labels)


def assert_always_obeys(nlp, docs, n_tries):
    parser, rng = nlp.get_pipe("disco_parser"), random.Random(0)
    for doc in docs:
        words, usual = [token.text for token in doc], parser.reparse(doc[:])
        for _ in range(n_tries):
            constraints = random_constraints(rng, words, parser.grammar, usual)
            require, forbid = (
                [(c.label, positions(c.words)) for c in constraints if c.is_required == kind]
                for kind in (True, False)
            )
            found = parser.reparse(doc[:], require, forbid)
            assert len({str(tree) for tree in found.n_best}) == len(found.n_best)
            for tree in found.n_best:
                assert_is_a_tree(tree, words)
                assert obeys(tree, constraints), (require, forbid, tree)
                assert tree.status == "full" or usual.status != "full"
                assert tree.status != "unconstrained"
                assert tree.log_prob is not None or tree.derivation == []
                for node in tree.phrases():
                    assert sum(child.is_head for child in node.children) == 1


@pytest.mark.filterwarnings("ignore:The setting")
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_parser_obeys(gold, kind):
    nlp = Recipe.of("de", KINDS[kind]).train(gold[:80])
    docs = [sentence_doc(nlp.vocab, [t.text for t in nlp.make_doc(text)]) for text in GERMAN]
    assert_always_obeys(nlp, docs, 20)


@pytest.mark.parametrize(
    "config", [{}, {"n_best": 3}, {"max_length": 4}, {"search": {"scorer_alone": True}}], ids=str
)
def test_it_obeys_behind_a_pipeline(german_pipeline, config):
    nlp = spacy.load(german_pipeline, exclude=["ner", "lemmatizer"])
    nlp.add_pipe("disco_parser", config=config)
    assert_always_obeys(nlp, nlp.pipe(GERMAN), 20)


@pytest.mark.parametrize("keeps_hyphens", [False, True])
def test_it_obeys_among_hyphens(english_pipeline, tmp_path, keeps_hyphens):
    nlp = spacy.load(english_pipeline, exclude=["ner", "lemmatizer"])
    parser = nlp.add_pipe("disco_parser")
    if keeps_hyphens:
        tree = "( (S (NP (DT a) (JJ well-known) (NN man)) (VP (VBD went)) (. .)) )\n"
        (tmp_path / "wsj.mrg").write_text(tree * 50)
        parser.grammar = Grammar.train(read_treebank(tmp_path / "wsj.mrg"))
    assert_always_obeys(nlp, nlp.pipe(ENGLISH), 150)


@pytest.fixture(scope="module")
def parser(nlp):
    return nlp.get_pipe("disco_parser")


def test_without_constraints_it_gives_the_stored_tree(nlp, parser):
    assert [str(parser.reparse(sentence)) for sentence in nlp(TEXT).sents] == TREES


def test_the_doc_stays_as_it_is(nlp, parser):
    doc = nlp(TEXT)
    before = doc.to_bytes()
    changed = parser.reparse(list(doc.sents)[1], forbid=[("VP", [11, 12, 15])])
    assert str(changed) != FRONTED_TREE and doc.to_bytes() == before and trees(doc) == TREES


def test_indices_are_those_of_the_doc(nlp, parser):
    doc = nlp(f"{PLAIN} " + FRONTED.replace(" kann", "\n kann"))
    sentence, places = list(doc.sents)[1], [12, 13, 14]
    for tokens in (places, doc[12:15], np.array(places), iter(places), [14, 12, 12]):
        assert ("AP", 0b110) in phrases(parser.reparse(sentence, [("AP", tokens)]))


def test_what_the_grammar_derives_has_a_probability(nlp, parser):
    sentence = nlp(FRONTED)[:]
    usual, same = parser.reparse(sentence), parser.reparse(sentence, [("VP", [0, 1, 4])])
    assert (str(same), same.log_prob) == (FRONTED_TREE, pytest.approx(usual.log_prob))
    other = parser.reparse(sentence, forbid=[(None, [0, 1, 4])])
    assert other.log_prob < usual.log_prob and other.derivation


def test_what_it_does_not_is_mended(nlp, parser):
    found = parser.reparse(nlp(FRONTED)[:], [("VZ", [2, 4])])
    assert {("VZ", 0b10100), ("NP", 0b11), ("S", 0b11111)} <= set(phrases(found))
    assert (found.status, found.log_prob, found.derivation) == ("full", None, [])


def test_a_required_tag_overrules_a_binding_one(configured):
    nlp = configured(tags="doc")
    doc = Doc(nlp.vocab, ["Der", "Zug", "fährt"], tags=["ART", "NN", "VVFIN"])
    found = nlp.get_pipe("disco_parser").reparse(doc[:], [("NE", [1])])
    assert found.tags == ["ART", "NE", "VVFIN"]


def test_phrases_that_share_only_a_mark_do_not_cross(nlp, parser):
    doc = nlp("Er sagt, sie kommt.")
    found = parser.reparse(doc[:], [("S", [0, 1, 2]), ("S", [2, 3, 4])])
    assert {("S", 0b11), ("S", 0b11000)} <= set(phrases(found))


@pytest.mark.parametrize(
    ("require", "forbid", "message"),
    [
        ([("THING", [11, 12])], [], "'THING' is not the grammar's.*NP"),
        ([], [("THING", [11, 12])], "'THING' is not the grammar's"),
        ([(["NP"], [11, 12])], [], "is not the grammar's"),
        ([("NN", [11, 12])], [], "a tag, which only one word can have"),
        ([("NP", [11, 12]), (None, [12, 13])], [], "'Die Versicherung'.* they cross"),
        ([("NP", [11, 13]), ("VP", [13, 15])], [], "they cross"),
        ([("NP", [11, 12])], [("NP", [11, 12])], "required and forbidden"),
        ([("NP", [11, 12])], [(None, [11, 12])], "required and forbidden"),
        ([(None, [14])], [(None, [14])], "required and forbidden"),
        ([("VP", [14, 15])], [("VP", [14, 15, 16])], "required and forbidden"),
        ([("NN", [12]), ("NE", [12])], [], "a word has one tag"),
        ([], [("NN", [12])], "cannot be forbidden"),
        ([("NP", [10, 11])], [], "tokens 11 to 16"),
        ([("NP", [16, 17])], [], "tokens 11 to 16"),
        ([], [("NP", [-1])], "tokens 11 to 16"),
        ([("NP", [])], [], "tokens 11 to 16"),
        (("NP", [11, 12]), [], "It cannot be 'NP'"),
        ([("NP", 11, 13)], [], "It cannot be"),
        ([("NP", [11.5])], [], "It cannot be"),
    ],
)
def test_what_no_tree_can_obey_is_refused(nlp, parser, require, forbid, message):
    with pytest.raises(AnnotationError, match=message):
        parser.reparse(list(nlp(TEXT).sents)[1], require, forbid)


def test_a_phrase_needs_a_label_that_is_not_forbidden(nlp, parser):
    sentence, (last, *others) = nlp(FRONTED)[:], parser.labels
    forbid = [(label, [0, 1]) for label in others]
    assert (last, 0b11) in phrases(parser.reparse(sentence, [(None, [0, 1])], forbid))
    with pytest.raises(AnnotationError, match="every label is forbidden"):
        parser.reparse(sentence, [(None, [0, 1])], [*forbid, (last, [0, 1])])


def test_a_span_without_words_is_refused(nlp, parser):
    for span in (nlp(FRONTED)[2:2], nlp("\n")[:]):
        with pytest.raises(AnnotationError, match="no words"):
            parser.reparse(span)
