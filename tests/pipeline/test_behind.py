"""The component behind spaCy's own English and German pipelines."""

import gc
import pickle
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
import spacy
from pipeline_samples import FRONTED, START_METHODS, trees
from spacy.language import Language
from starter_samples import TREEBANKS

from spacy_disco import starter
from spacy_disco.errors import ModelError, SettingsError
from spacy_disco.evaluation import evaluate
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.pipeline.batch import reparse
from spacy_disco.pipeline.training.recipe import Recipe
from spacy_disco.scorers.dependencies.model import DependencyModel
from spacy_disco.treebanks import read_treebank, resolve_traces

pytestmark = pytest.mark.filterwarnings("error:disco_parser")

FOX = "The quick brown fox jumped over the lazy dog while I was eating my sandwich."
TEXT = f"{FOX}  Which book did you read?"
SHORT = [resolve_traces(tree) for tree in read_treebank(TREEBANKS["en"])]
UNUSED = ["ner", "lemmatizer"]


@pytest.fixture(scope="module")
def load(english_pipeline):
    return lambda: spacy.load(english_pipeline, exclude=UNUSED)


@pytest.fixture(scope="module")
def bare(load):
    nlp = load()
    nlp.add_pipe("disco_parser")
    with nlp.memory_zone():
        nlp(TEXT)
    return nlp


@pytest.fixture
def no_learning(monkeypatch):
    def fail(*_, **__):
        pytest.fail("Something was learned.")

    monkeypatch.setattr(DependencyModel, "learn", fail)
    monkeypatch.setattr(Grammar, "train", fail)


def phrases(doc):
    return [(phrase.label, phrase.text) for phrase in doc._.constituents]


def test_one_line_gives_an_ordinary_tree(bare):
    doc = bare(TEXT)
    clause = next(c for c in doc._.constituents if c.label == "SBAR")
    assert clause.text == "while I was eating my sandwich" and clause.function == "TMP"
    assert (clause.parent.label, clause.parent.head.text) == ("VP", "jumped")
    assert all(0 < c.confidence <= 1 for c in doc._.constituents)
    assert "Which book ... read" in [c.text for c in doc._.constituents if c.is_discontinuous]
    for tree in doc._.trees:
        assert tree.status == "full"
        assert tree.log_prob is None or tree.log_prob <= tree.sentence_log_prob


def test_so_it_does_in_german(german_pipeline, no_learning):
    nlp = spacy.load(german_pipeline, exclude=UNUSED)
    nlp.add_pipe("disco_parser")
    doc = nlp(f"{FRONTED} Das Buch hat der Lehrer gelesen.")
    assert [tree.status for tree in doc._.trees] == ["full", "full"]
    assert {("VP", "Die Versicherung ... sparen"), ("NP", "der Lehrer")} <= set(phrases(doc))
    functions = {phrase.text: phrase.function for phrase in doc._.constituents}
    assert (functions["Die Versicherung"], functions["der Lehrer"]) == ("OA", "SB")


def split(lang):
    """A third of the trees to train on, and some longer ones of the rest."""
    gold = [resolve_traces(tree) for tree in read_treebank(starter.TREEBANKS[lang])]
    held_out = [tree for tree in gold[::6] if len(tree) > 10]
    return [tree for tree in gold if tree not in held_out][::3], held_out


@pytest.mark.parametrize(
    ("lang", "pipeline", "least"),
    [("en", "english_pipeline", (85, 55)), ("de", "german_pipeline", (80, 30))],
)
def test_held_out_sentences(request, lang, pipeline, least):
    training, held_out = split(lang)
    nlp = Recipe.of(None, [], request.getfixturevalue(pipeline)).train(training)
    behind = evaluate(held_out, reparse(nlp, held_out))
    with nlp.select_pipes(enable="disco_parser"):
        alone = evaluate(held_out, reparse(nlp, held_out))
    assert behind["f1"] > least[0] and behind["disc_f1"] > least[1]
    assert alone["f1"] < behind["f1"] - 5 and alone["disc_f1"] < behind["disc_f1"]


def test_a_network_behind_it(english_pipeline, tmp_path):
    settings = ["preset=neural", "epochs=1", "depth=1", "width=16"]
    held_out = SHORT[::4]
    training = [tree for tree in SHORT if tree not in held_out]
    nlp = Recipe.of("en", settings, english_pipeline).train(training)
    nlp.to_disk(tmp_path)
    assert trees(spacy.load(tmp_path)(TEXT)) == trees(nlp(TEXT))
    deaf = spacy.load(tmp_path, config={"components.disco_parser.dependencies": "ignore"})
    behind, alone = (evaluate(held_out, reparse(each, held_out))["f1"] for each in (nlp, deaf))
    assert behind > alone


@Language.factory("notes_texts")
class NotesTexts:
    def __init__(self, nlp, name):
        self.texts = []

    def __call__(self, doc):
        self.texts.append(doc.text)
        return doc


@pytest.mark.parametrize("circumstance", ["none", "select_pipes", "gc.freeze"])
def test_the_users_components_see_only_the_users_docs(load, bare, no_learning, circumstance):
    nlp = load()
    seen = nlp.add_pipe("notes_texts", first=True).texts
    parser = nlp.add_pipe("disco_parser")
    before = parser.to_bytes()
    with nlp.select_pipes(disable="disco_parser"):
        doc = nlp(TEXT)
    if circumstance == "gc.freeze":
        gc.freeze()
    enabled = "disco_parser" if circumstance == "select_pipes" else nlp.pipe_names
    try:
        with nlp.select_pipes(enable=enabled):
            doc = nlp(doc)
    finally:
        gc.unfreeze()
    assert set(seen) == {TEXT} and parser.to_bytes() == before
    assert trees(doc) == trees(bare(TEXT))


def test_it_is_saved_and_pickled_with_the_pipeline(bare, tmp_path, no_learning):
    bare.to_disk(tmp_path)
    for copy in (spacy.load(tmp_path), pickle.loads(pickle.dumps(bare))):
        assert trees(copy(TEXT)) == trees(bare(TEXT))


def test_a_doc_that_was_parsed_elsewhere(bare):
    parser = pickle.loads(pickle.dumps(bare.get_pipe("disco_parser")))
    with bare.select_pipes(disable="disco_parser"):
        doc = bare(TEXT)
    assert trees(parser(doc)) == trees(bare(TEXT))


def test_threads_give_the_same_trees(load, bare, no_learning):
    first, second = load(), load()
    first.add_pipe("disco_parser")
    second.add_pipe("disco_parser", config={"n_threads": 2})
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda text: trees(first(text)), [TEXT] * 8))
    found += map(trees, second.pipe([TEXT] * 32))
    assert found == [trees(bare(TEXT))] * 40


@pytest.mark.parametrize("method", START_METHODS)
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


def test_ignore_turns_it_off(load, no_learning):
    nlp, parser = load(), spacy.blank("en").add_pipe("disco_parser")
    nlp.add_pipe("disco_parser", config={"dependencies": "ignore"})
    with pytest.warns(UserWarning, match="only a demonstration.*en_core_web_sm.*disco train"):
        doc = nlp(FOX)
        with nlp.select_pipes(disable=["parser", "disco_parser"]):
            tagged = parser(nlp(FOX))
    assert confidences(doc) == confidences(tagged)


def confidences(doc):
    return [(c.label, c.text, c.confidence) for c in doc._.constituents]


@pytest.mark.parametrize(
    "preset", ["double-dop", "split-2dop", "double-dop-sp", "disco-dop", "hybrid"]
)
def test_a_sourced_grammar_reads_the_dependencies(load, preset):
    trained, nlp = Recipe.of("en", [f"preset={preset}"]).train(SHORT), load()
    parser = nlp.add_pipe("disco_parser", source=trained)
    alone, before = trees(trained(FOX)), parser.to_bytes()
    doc = nlp(FOX)
    with nlp.select_pipes(disable="parser"):
        tagged = nlp(FOX)
    assert doc._.trees[0].words == [token.text for token in doc]
    assert (confidences(doc) == confidences(tagged)) == (preset == "hybrid")
    assert trees(trained(FOX)) == alone and parser.to_bytes() == before


def test_where_the_grammar_has_no_parse_the_scorers_tree_stands(load):
    nlp = load()
    nlp.add_pipe("disco_parser").grammar = Grammar.train(SHORT[1:2])
    doc = nlp(FOX)
    [tree] = doc._.trees
    assert (tree.status, tree.log_prob, tree.derivation) == ("full", None, [])
    assert ("NP", "my sandwich") in phrases(doc)


def test_a_grammar_like_the_wall_street_journals(load, tmp_path):
    """There `to` is always TO, and a word keeps its hyphens."""
    tree = (
        "( (S (NP (DT a) (JJ well-known) (NN man)) (VP (VBD went) (PP (TO to) (NP (NN town)))) "
        "(PP (IN in) (NP (NNP May))) (. .)) )\n"
    )
    (tmp_path / "wsj.mrg").write_text(tree * 50)
    nlp = load()
    parser = nlp.add_pipe("disco_parser", config={"search": {"scorer_share": 0.1}})
    parser.grammar = Grammar.train(read_treebank(tmp_path / "wsj.mrg"))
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
