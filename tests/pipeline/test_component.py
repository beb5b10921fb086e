import pickle
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import spacy
from pipeline_samples import FRONTED, FRONTED_TREE, START_METHODS, TEXT, TREES, trees
from spacy.tokens import Doc
from starter_samples import TREEBANKS

from spacy_disco.errors import AnnotationError, ModelError, SettingsError
from spacy_disco.pipeline.corpus import blank, sentence_doc
from spacy_disco.pipeline.training.recipe import Recipe
from spacy_disco.treebanks import read_treebank

WORDS = ["Die", "Versicherung", "kann", "man", "sparen", "."]
TAGS = ["ART", "NN", "VMFIN", "PIS", "VVINF", "$."]


def test_a_bare_component_warns_once_of_the_starter(python):
    program = f"""
import spacy, warnings
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    nlp = spacy.blank("de")
    nlp.add_pipe("disco_parser")
    nlp.initialize()
    nlp.to_disk("bare")
    nlp = spacy.load("bare")
    for _ in range(2):
        print(nlp({FRONTED!r})._.trees[0])
print(*(warning.message for warning in caught if warning.category is UserWarning), sep="\\n")
"""
    *parses, warning = python(program)
    assert parses == [FRONTED_TREE] * 2
    assert "only a demonstration" in warning and "spacy-disco train" in warning
    assert "de_core_news_sm" in warning


def test_a_language_without_a_starter_says_how_to_train():
    nlp = spacy.blank("fi")
    nlp.add_pipe("disco_parser")
    with pytest.raises(ModelError, match="spacy-disco train TREEBANK --lang fi"):
        nlp("Hei")


def test_source(nlp):
    other = spacy.blank("de")
    other.add_pipe("disco_parser", source=nlp)
    assert trees(other(TEXT)) == TREES


@pytest.mark.parametrize("inside", ["", "disco_parser", "disco_parser/model.bin"])
def test_the_grammar_setting_is_saved_with_its_grammar(model, tmp_path, inside):
    shutil.copytree(model, tmp_path / "first")
    nlp = spacy.blank("xx")
    nlp.add_pipe("disco_parser", config={"grammar": str(tmp_path / "first" / inside)})
    nlp.to_disk(tmp_path / "second")
    shutil.rmtree(tmp_path / "first")
    assert trees(spacy.load(tmp_path / "second")(TEXT)) == TREES


def test_a_missing_grammar_is_named():
    nlp = spacy.blank("de")
    nlp.add_pipe("disco_parser", config={"grammar": "nowhere"})
    with pytest.raises(ModelError, match="nowhere does not exist"):
        nlp(TEXT)


def test_bytes(nlp):
    other = spacy.blank("de")
    other.add_pipe("disco_parser")
    assert other.from_bytes(nlp.to_bytes()).get_pipe("disco_parser").labels[-2:] == ("VP", "VZ")
    assert trees(other(TEXT)) == TREES


def test_pickling_keeps_the_settings(configured):
    nlp = pickle.loads(pickle.dumps(configured(n_best=3, set_heads=True)))
    doc = nlp(TEXT)
    assert trees(doc) == TREES and doc.has_annotation("DEP")
    assert nlp.get_pipe("disco_parser").parser.settings.n_best == 3


def test_n_best_trees_are_kept_in_the_doc(configured):
    best = configured(n_best=2, threshold=1e-9)(TEXT).copy()._.trees[0].n_best
    assert len({str(tree) for tree in best}) == 2
    assert best[0].log_prob >= best[1].log_prob


@pytest.mark.parametrize("damage", [lambda data: data[:-9], lambda data: data[:-4] + b"junk"])
def test_a_damaged_model_is_named(model, tmp_path, damage):
    file = shutil.copytree(model, tmp_path / "model") / "disco_parser" / "model.bin"
    file.write_bytes(damage(file.read_bytes()))
    with pytest.raises(ModelError, match=r"model\.bin .*Copy"):
        spacy.load(tmp_path / "model")


@pytest.mark.parametrize(
    "config", [{"tags": "gold"}, {"n_threads": 0}, {"objective": "best"}, {"search": {"x": 1}}]
)
def test_a_bad_setting_is_refused_at_once(config):
    with pytest.raises(SettingsError, match="setting"):
        spacy.blank("de").add_pipe("disco_parser", config=config)


def test_max_length(configured):
    assert [tree.status for tree in configured(max_length=6)(TEXT)._.trees] == ["partial", "full"]


def test_analyze_pipes(nlp):
    analysis = nlp.analyze_pipes()
    assert analysis["problems"] == {"disco_parser": []}
    assert analysis["attrs"]["doc._.trees"]["assigns"] == ["disco_parser"]
    assert "const_disc_f" in analysis["summary"]["disco_parser"]["scores"]


@pytest.mark.parametrize(
    ("setting", "given", "expected"),
    [
        ("auto", "PPER", "PIS"),
        ("auto", "PRON", "PIS"),
        ("auto", "", "PIS"),
        ("lexicon", "PPER", "PIS"),
        ("doc", "PPER", "PPER"),
        ("doc", "PRON", "PRON"),
    ],
)
def test_whose_tags_are_used(configured, setting, given, expected):
    nlp = configured(tags=setting)
    doc = nlp(Doc(nlp.vocab, WORDS, tags=[*TAGS[:3], given, *TAGS[4:]]))
    assert doc._.trees[0].tags == [*TAGS[:3], expected, *TAGS[4:]]
    assert doc[3].tag_ == given


def test_a_tagger_has_more_say_over_a_word_that_the_lexicon_does_not_know(nlp):
    def tag_of(word, given):
        doc = nlp(
            Doc(nlp.vocab, [*WORDS[:3], word, *WORDS[4:]], tags=[*TAGS[:3], given, *TAGS[4:]])
        )
        return doc._.trees[0].tags[3]

    assert [tag_of("Xaver", given) for given in ("NE", "NN")] == ["NE", "NN"]
    assert [tag_of("man", given) for given in ("NE", "NN")] == ["PIS", "PIS"]


def test_the_lexicon_replaces_tags_that_leave_no_parse(nlp):
    assert trees(nlp(Doc(nlp.vocab, WORDS, tags=[*TAGS[:2], "KOKOM", *TAGS[3:]]))) == [FRONTED_TREE]


def test_tags_doc_needs_a_tagger(configured):
    with pytest.raises(AnnotationError, match="Put a tagger before it"):
        configured(tags="doc")(FRONTED)


@pytest.mark.parametrize(
    ("treebank", "given", "expected"),
    [
        ("(ROOT (NP (lid 0=a) (n 1=b)))", "LID|bep|stan|rest N|soort|ev|basis", "lid n"),
        ("(ROOT (NP (PAV 0=a) (PIDAT 1=b)))", "PROAV PIAT", "PAV PIDAT"),
        ("(ROOT (NP (JJ 0=a) (: 1=b)))", "AFX HYPH", "JJ :"),
    ],
)
def test_the_tags_of_spacys_own_pipelines(tmp_path, treebank, given, expected):
    # Words alone would choose the other analysis.
    (tmp_path / "trees").write_text(f"{treebank}\n" + "(ROOT (XP (X 0=a) (Y 1=b)))\n" * 9)
    nlp = Recipe.of("xx", []).train(read_treebank(tmp_path / "trees"))
    assert nlp("a b")._.trees[0].tags == ["X", "Y"]
    parser = nlp.get_pipe("disco_parser").parser
    assert parser.parse(["a", "b"], given.split()).tags == expected.split()


def test_the_dutch_starter():
    gold = list(read_treebank(TREEBANKS["nl"]))
    nlp = Recipe.of("nl", []).train(gold)
    assert trees(nlp(" ".join(gold[0].words))) == [str(gold[0])]


def test_results_do_not_depend_on_batches_or_threads(nlp, configured, gold):
    texts = [text for tree in gold[:30] for text in (" ".join(tree.words), "")]
    expected = [trees(nlp(text)) for text in texts]
    threaded = configured(n_threads=3)
    for size in (1, 7, 1000):
        assert list(map(trees, threaded.pipe(texts, batch_size=size))) == expected


def test_many_threads_may_call_a_new_pipeline(nlp, configured, gold):
    def parse(nlp, tree):
        return trees(nlp(sentence_doc(nlp.vocab, tree.words)))

    unused = configured()
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda tree: parse(unused, tree), gold[:60]))
    assert found == [parse(nlp, tree) for tree in gold[:60]]


@pytest.mark.parametrize("method", START_METHODS)
def test_two_processes(model, python, method):
    program = f"""
import multiprocessing, sys, spacy
if __name__ == "__main__":
    multiprocessing.set_start_method({method!r})
    nlp = spacy.load(sys.argv[1], config={{"components.disco_parser.n_threads": 2}})
    nlp({TEXT!r})
    for doc in nlp.pipe([{TEXT!r}, "", {FRONTED!r}], n_process=2, batch_size=1):
        print(*doc._.trees)
"""
    assert python(program, model) == [" ".join(TREES), "", FRONTED_TREE]


def test_predict_leaves_the_doc_alone(nlp):
    doc, parser = nlp.make_doc(TEXT), nlp.get_pipe("disco_parser")
    before, predictions = doc.to_bytes(), parser.predict([doc])
    assert doc.to_bytes() == before
    parser.set_annotations([doc], predictions)
    assert trees(doc) == TREES == [str(sentence._.tree) for sentence in doc.sents]


def test_set_tags_fills_only_the_empty_ones(configured):
    nlp = configured(set_tags=True)
    doc = nlp.make_doc(FRONTED.replace(" man", "\n man"))
    doc[0].tag_ = "mine"
    assert [t.tag_ for t in nlp(doc)] == ["mine", "NN", "VMFIN", "", "PIS", "VVINF", "$."]


def test_a_language_whose_tokenizer_is_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "sudachipy", None)
    with pytest.raises(SettingsError, match=r"'ja' needs another package.*SudachiPy"):
        blank("ja")
    with pytest.raises(SettingsError, match="has no language 'zzz'"):
        blank("zzz")
