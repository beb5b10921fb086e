"""The component behind spaCy's real English pipeline."""

import pickle
import re
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest
import spacy
from pipeline_samples import trees
from spacy.language import Language
from spacy.tokens import Doc
from starter_samples import TREEBANKS

from spacy_disco import starter
from spacy_disco.errors import ModelError, SettingsError
from spacy_disco.evaluation import evaluate
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.grammars.storage.container import seal, unseal
from spacy_disco.pipeline import dependency_scoring
from spacy_disco.pipeline.batch import reparse
from spacy_disco.pipeline.training.recipe import Recipe
from spacy_disco.treebanks import read_treebank, resolve_traces

FOX = "The quick brown fox jumped over the lazy dog while I was eating my sandwich."
TEXT = f"{FOX}  Which bridge did the council decide to close?"
SHORT = [resolve_traces(tree) for tree in read_treebank(TREEBANKS["en"])]


@pytest.fixture(scope="module")
def load(english_pipeline):
    return lambda: spacy.load(english_pipeline, exclude=["ner", "lemmatizer"])


@pytest.fixture(scope="module")
def bare(load):
    nlp = load()
    nlp.add_pipe("disco_parser")
    with warnings.catch_warnings(), nlp.memory_zone():
        warnings.simplefilter("error", UserWarning)
        nlp(TEXT)
    return nlp


@pytest.fixture
def quick(monkeypatch):
    """Learn from a small starter. The list gets an entry each time."""
    calls = []
    monkeypatch.setattr(dependency_scoring, "starter_trees", lambda *_: calls.append(1) or SHORT)
    return calls


def test_one_line_gives_an_ordinary_tree(bare):
    doc = bare(TEXT)
    clause = next(c for c in doc._.constituents if c.label == "SBAR")
    assert clause.text == "while I was eating my sandwich" and clause.function == "TMP"
    assert (clause.parent.label, clause.parent.head.text) == ("VP", "jumped")
    assert all(0 < c.confidence <= 1 for c in doc._.constituents)
    assert "Which bridge ... close" in [c.text for c in doc._.constituents if c.is_discontinuous]
    assert all(t.status == "full" and t.log_prob <= t.sentence_log_prob for t in doc._.trees)


def test_held_out_sentences(english_pipeline):
    gold = [resolve_traces(tree) for tree in read_treebank(starter.TREEBANKS["en"])]
    held_out = [tree for tree in gold[::6] if len(tree) > 10]
    nlp = Recipe.of(None, [], english_pipeline).train(t for t in gold if t not in held_out)
    behind = evaluate(held_out, reparse(nlp, held_out))
    with nlp.select_pipes(enable="disco_parser"):
        alone = evaluate(held_out, reparse(nlp, held_out))
    assert behind["f1"] > 85 and behind["disc_f1"] > 55
    assert alone["f1"] < behind["f1"] - 5


def test_it_is_saved_and_pickled_with_the_pipeline(bare, tmp_path, quick):
    bare.to_disk(tmp_path)
    for copy in (spacy.load(tmp_path), pickle.loads(pickle.dumps(bare))):
        assert trees(copy(TEXT)) == trees(bare(TEXT))
    assert not quick


def test_a_doc_that_was_parsed_elsewhere(bare):
    parser = pickle.loads(pickle.dumps(bare.get_pipe("disco_parser")))
    with bare.select_pipes(disable="disco_parser"):
        doc = bare(TEXT)
    assert trees(parser(doc)) == trees(bare(TEXT))


def test_threads_learn_it_once_and_the_same(load, quick):
    first, second = load(), load()
    first.add_pipe("disco_parser")
    second.add_pipe("disco_parser", config={"n_threads": 2})
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda text: trees(first(text)), [TEXT] * 8))
    assert found == [trees(second(TEXT))] * 8 and len(quick) == 2
    assert first.get_pipe("disco_parser").to_bytes() == second.get_pipe("disco_parser").to_bytes()


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_two_processes(bare, english_pipeline, python, method):
    program = f"""
import multiprocessing, spacy, warnings
warnings.filterwarnings("error", "disco_parser")
if __name__ == "__main__":
    multiprocessing.set_start_method({method!r})
    nlp = spacy.load({english_pipeline!r}, exclude=["ner", "lemmatizer"])
    nlp.add_pipe("disco_parser")
    for doc in nlp.pipe([{FOX!r}, ""], n_process=2, batch_size=1):
        print(*doc._.trees)
"""
    assert python(program) == [*trees(bare(FOX)), ""]


def test_ignore_turns_it_off(load, quick):
    nlp = load()
    nlp.add_pipe("disco_parser", config={"dependencies": "ignore"})
    with pytest.warns(UserWarning, match="only a demonstration.*en_core_web_sm.*disco train"):
        nlp(TEXT)
    assert not quick


@pytest.mark.parametrize(
    "preset", ["double-dop", "split-2dop", "double-dop-sp", "disco-dop", "hybrid"]
)
def test_a_sourced_grammar_finds_the_pipeline(load, quick, preset):
    trained, nlp = Recipe.of("en", [f"preset={preset}"]).train(SHORT), load()
    parser = nlp.add_pipe("disco_parser", source=trained)
    alone = trees(trained(FOX))
    assert nlp(FOX)._.trees[0].words == [token.text for token in nlp.make_doc(FOX)]
    assert ("dependencies" in unseal(parser.to_bytes(), "")) == (preset != "hybrid")
    assert trees(trained(FOX)) == alone


def test_a_network_behind_it(english_pipeline, tmp_path):
    settings = ["preset=neural", "epochs=1", "depth=1", "width=16"]
    nlp = Recipe.of("en", settings, english_pipeline).train(SHORT)
    nlp.to_disk(tmp_path)
    assert trees(spacy.load(tmp_path)(TEXT)) == trees(nlp(TEXT))
    deaf = spacy.load(tmp_path, config={"components.disco_parser.dependencies": "ignore"})
    assert evaluate(SHORT, reparse(nlp, SHORT))["f1"] > evaluate(SHORT, reparse(deaf, SHORT))["f1"]


def test_where_the_grammar_has_no_parse_the_scorers_tree_stands(load, quick):
    nlp = load()
    nlp.add_pipe("disco_parser").grammar = Grammar.train(SHORT[1:2])
    [tree] = nlp(FOX)._.trees
    assert tree.status == "partial"
    assert "my sandwich" in [c.text for c in nlp(FOX)._.constituents]


def test_another_scheme_gets_its_own_scorer(load, quick):
    nlp = load()
    nlp.add_pipe("disco_parser")
    nlp(FOX)
    other = spacy.blank("en")
    other.add_pipe("parser").add_label("next")
    other.initialize()
    other.add_pipe("disco_parser", source=nlp)
    for pipeline in (other, nlp, other):
        pipeline(FOX)
    assert len(quick) == 2


def test_a_component_that_cannot_run_on_the_starter(load, quick):
    nlp = load()
    Language.component("needs_id", func=lambda doc: doc.user_data["id"] and doc)
    nlp.add_pipe("needs_id", first=True)
    nlp.add_pipe("disco_parser")
    with pytest.warns(UserWarning) as caught:
        docs = [nlp(Doc(nlp.vocab, ["Go", "home"], user_data={"id": 1})) for _ in range(2)]
    assert "KeyError('id')" in str(caught[0].message) and len(quick) == 1
    assert all(doc._.trees for doc in docs)


def test_a_grammar_like_the_wall_street_journals(load, tmp_path):
    """There `to` is always TO, and a word keeps its hyphens."""
    tree = (
        "( (S (NP (DT a) (JJ well-known) (NN man)) (VP (VBD went) (PP (TO to) (NP (NN town)))) "
        "(PP (IN in) (NP (NNP May))) (. .)) )\n"
    )
    (tmp_path / "wsj.mrg").write_text(tree * 50)
    nlp = load()
    nlp.add_pipe("disco_parser").grammar = Grammar.train(read_treebank(tmp_path / "wsj.mrg"))
    doc = nlp("a well-known man went to town in May.")
    [found] = doc._.trees
    assert (doc[6].tag_, found.tags[6], found.status) == ("IN", "TO", "full")
    assert re.search(r"\(NP \(DT 0=a\) \(RB 1=well\) \(HYPH 2=-\) \(\w+ 3=known\) \(NN", str(found))
    assert found.derivation


def test_behind_checks_the_pipeline(english_pipeline, tmp_path):
    with pytest.raises(SettingsError, match="language 'en', not 'nl'"):
        Recipe.of("nl", [], english_pipeline)
    with pytest.raises(ModelError, match="spacy download nl_nothing"):
        Recipe.of("nl", [], "nl_nothing")
    spacy.blank("en").to_disk(tmp_path)
    with pytest.warns(UserWarning, match="it gave no dependencies"):
        Recipe.of(None, [], tmp_path).train(SHORT[:9])


@pytest.mark.parametrize("array", range(4))
def test_a_damaged_scorer_is_refused(bare, array):
    content = unseal(bare.get_pipe("disco_parser").to_bytes(), "")
    weights = content["dependencies"][0]["weights"]
    weights[array] = weights[array] + 10**7
    with pytest.raises(ModelError, match="dependency scorer"):
        spacy.blank("en").add_pipe("disco_parser").from_bytes(seal(content))
