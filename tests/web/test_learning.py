"""What a retrained pipeline takes over from the one that was served."""

from itertools import islice

import pytest
import spacy
from spacy.language import Language
from workbench_samples import sample_trees

from spacy_disco._util.progress import silent
from spacy_disco.errors import ModelError
from spacy_disco.pipeline.loading import parser_of, save_pipeline
from spacy_disco.pipeline.training import Recipe
from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.store import Corpus, Corrections, SourceFile
from spacy_disco.web import learning
from spacy_disco.web.parser import SharedParser
from spacy_disco.web.texts import parse_text


class ChainParser:
    """Each word depends on the next."""

    def __init__(self, relation):
        self.labels = (relation, "ROOT")

    def __call__(self, doc):
        for token in doc:
            token.pos_, token.dep_ = "NOUN", self.labels[token.i + 1 == len(doc)]
            token.head = doc[min(token.i + 1, len(doc) - 1)]
        return doc


@Language.factory("chain_parser", assigns=["token.dep"])
def make_chain_parser(nlp, name, relation: str):
    return ChainParser(relation)


def saved_chain_parser(folder, lang, relation):
    nlp = spacy.blank(lang)
    nlp.add_pipe("chain_parser", config={"relation": relation})
    nlp.to_disk(folder)
    return str(folder)


@pytest.fixture
def corpus(tmp_path):
    corpus = Corpus.create(tmp_path / "sample.corpus")
    corpus.add([SourceFile("sample.export", sample_trees())])
    Corrections(corpus).set_status(1, 0, "accepted")
    return corpus


def retrained(corpus, treebank, settings, behind=None):
    plan = learning.Plan(corpus.path, treebank, "de", settings, behind, corpus.path.parent / "new")
    return parser_of(learning.train(plan, silent))


def test_settings_are_kept(corpus, tmp_path):
    rules = tmp_path / "lost.headrules"
    rules.write_text("S left NP", "utf-8")
    chosen = {"preset": "plcfrs", "h": 2, "max_length": 50, "set_tags": True}
    old = Recipe.of("de", chosen | {"head_rules": str(rules)}).train(sample_trees())
    save_pipeline(old, tmp_path / "old")
    served = SharedParser(str(tmp_path / "old")).nlp
    assert learning.settings_of(served)["head_rules"] == str(rules)
    rules.unlink()
    new = retrained(corpus, None, learning.settings_of(served))
    assert new.grammar.settings.model_dump(include={"preset", "h"}) == {"preset": "plcfrs", "h": 2}
    assert (new.parser.settings.max_length, new.parser.settings.n_best) == (50, 1)
    assert spacy.load(tmp_path / "new").get_pipe_config("disco_parser")["set_tags"]


def test_the_whole_corpus_may_stand_for_a_treebank(corpus):
    assert "CS" not in retrained(corpus, None, {"preset": "plcfrs"}).labels
    assert "CS" in retrained(corpus, str(corpus.path), {"preset": "plcfrs"}).labels


@pytest.mark.parametrize(("enough", "n_own_scorers"), [(2, 0), (1, 1)])
def test_a_few_trees_do_not_displace_the_starters_scorer(
    corpus, tmp_path, monkeypatch, enough, n_own_scorers
):
    monkeypatch.setattr(learning, "_TREES_FOR_A_SCORER", enough)
    monkeypatch.setattr(learning, "_read", lambda name: islice(read_treebank(name), 20))
    behind = saved_chain_parser(tmp_path / "old", "de", "nk")
    new = retrained(corpus, "starter:de", {"preset": "plcfrs"}, behind)
    assert "AP" in new.labels
    assert len(new._parser_model.dependency_models) == n_own_scorers


def test_a_projection_is_served_without_a_grammar(tmp_path):
    parser = SharedParser(saved_chain_parser(tmp_path, "xx", "compound"))
    [tree] = parse_text(parser, "ice cream")
    assert str(tree) == "(ROOT (NP (NOUN 0=ice) (NOUN 1=cream)))"
    assert "NP" in parser.phrase_labels and "NOUN" in parser.tags and "nsubj" in parser.functions
    assert learning.offered_treebanks([], parser, tmp_path) == [str(tmp_path)]
    assert Recipe.of("xx", learning.settings_of(parser.nlp)).settings.preset == "double-dop"
    with pytest.raises(ModelError, match="Edit by hand"):
        parser.reparse(tree.words, [], [])
