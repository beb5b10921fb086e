"""Learning from a teacher's parses of plain text."""

from itertools import islice

import pytest
import spacy
from grammar_samples import PRESETS
from starter_samples import TREEBANKS

from spacy_disco import starter
from spacy_disco.errors import SettingsError, TreebankError
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.pipeline.loading import load_pipeline, parser_of
from spacy_disco.pipeline.training import recipe
from spacy_disco.pipeline.training.calibrating import hold_out
from spacy_disco.pipeline.training.conventions import Conventions
from spacy_disco.pipeline.training.overlap import letters, overlapping
from spacy_disco.pipeline.training.recipe import Recipe
from spacy_disco.pipeline.training.teacher import Teacher
from spacy_disco.treebanks import read_treebank
from spacy_disco.trees import Node, Tree

TEXT = ["Das Zebra schläft .", "Das Zebra kann man sparen .", "Wir sehen das Zebra ."]
SMALL = {"preset": "neural", "width": 16, "depth": 1, "embed_width": 16, "hidden_width": 16}
LONG = "Die Versicherung kann man sich heute sparen."


def teacher_of(nlp, lines=TEXT, kind="tokens", unseen=()):
    return Teacher(nlp, "wise", {"text": lines}, kind, list(unseen))


def labelled(teacher, gold, lang="de", **settings):
    student = spacy.blank(lang)
    return teacher.label(gold, [], student, GrammarSettings(**settings), lambda *_: None)


def sentences(trees):
    return [" ".join(tree.words) for tree in trees]


def words_of(nlp):
    lexicon = parser_of(nlp).grammar.lexicon
    return {*lexicon.known.word, *lexicon.rare.word}


@pytest.mark.parametrize("preset", PRESETS)
def test_a_grammar_learns_the_words_of_the_text(nlp, gold, preset):
    student = Recipe.of("de", {"preset": preset})
    list(student.checkpoints(gold, teacher=teacher_of(nlp)))
    assert "Zebra" in words_of(student.nlp) - words_of(nlp)
    assert student.nlp.meta["model_labelled"] == {
        "teacher": "de_disco_double_dop-0.0.0",
        "trees": 3,
        "words": 15,
        "gold_trees": len(gold),
    }


def test_a_network_learns_from_both_and_then_from_gold_alone(nlp, gold, monkeypatch):
    student = Recipe.of("de", {**SMALL, "epochs": 2})
    parser, texts = parser_of(student.nlp), []
    update = parser.update

    def recording(batch, **options):
        texts.extend(example.text for example in batch)
        return update(batch, **options)

    monkeypatch.setattr(parser, "update", recording)
    epochs = []
    for _ in student.checkpoints(gold[:100], teacher=teacher_of(nlp)):
        epochs.append((sum("Zebra" in text for text in texts), len(texts)))
        texts.clear()
    assert epochs == [(3, 203)] * 2 + [(0, 100)] * 3


def test_dependencies_are_learned_from_gold_alone(nlp, gold, german_pipeline, monkeypatch):
    student, learned = Recipe.of(None, {"preset": "plcfrs"}, german_pipeline), []
    monkeypatch.setattr(Recipe, "_learn_dependencies", lambda _, trees, __: learned.extend(trees))
    list(student.checkpoints(gold, teacher=teacher_of(nlp)))
    assert "Zebra" in words_of(student.nlp)
    assert sentences(learned) == sentences(gold)


def test_behind_a_pipeline_the_old_record_goes(nlp, gold, tmp_path):
    student = Recipe.of("de", {})
    list(student.checkpoints(gold, teacher=teacher_of(nlp)))
    student.nlp.to_disk(tmp_path)
    assert spacy.load(tmp_path).meta["model_labelled"]["trees"] == 3
    assert "model_labelled" not in Recipe.of(None, {}, tmp_path).nlp.meta


def test_held_out_trees_calibrate_and_are_not_taught(nlp, monkeypatch):
    trees = list(islice(read_treebank(starter.TREEBANKS["de"]), 500))
    _, held_out = hold_out(trees)
    calibrated = []
    monkeypatch.setattr(recipe, "calibrate", lambda _, trees: calibrated.append(trees))
    teacher = teacher_of(nlp, TEXT + sentences(held_out))
    student = Recipe.of("de", {"preset": "plcfrs"})
    list(student.checkpoints(trees, holds_out=True, teacher=teacher))
    assert calibrated == [held_out]
    assert teacher.left_out == {"from dev or test": len(held_out)}


@pytest.mark.parametrize(
    ("text", "places"),
    [
        (["Er kam.", "DIE Versicherung  kann man sich heute sparen !", "Gut."], {1}),
        (["Die Ver sicherung kannman", "sich heute sparen.", "Gut."], {0, 1}),
        (["Gut.", f"Er sagt: „{LONG}“ So ist es."], {1}),
        (["Die Versicherung kann man sich morgen sparen."], set()),
        (["Na", "ja!", "Er kam.", "NA JA"], {0, 1, 3}),
        (["Na ja, er kam."], set()),
        ([], set()),
    ],
)
def test_known_sentences_are_found_however_the_text_is_cut(text, places):
    known = [letters([LONG]), letters(["Na", "ja", "."])]
    assert overlapping([letters([sentence]) for sentence in text], known) == places


def test_what_is_left_out(model, gold):
    short = load_pipeline(model, {"max_length": 6})
    too_long = "Das Zebra schläft , und wir sehen das Zebra ."
    teacher = teacher_of(short, [*TEXT, TEXT[0], *sentences(gold[:1]), too_long, "* *"])
    teacher.unseen.append(gold[1])
    teacher.texts["more"] = ["".join(gold[1].words)]
    assert sentences(labelled(teacher, gold)) == TEXT
    assert teacher.left_out == {
        "repeated": 2,
        "not parsed in full": 1,
        "without a word": 1,
        "from dev or test": 1,
    }


def test_a_tree_with_a_label_that_the_treebank_lacks_is_left_out(nlp, gold):
    teacher = teacher_of(nlp)
    without_modals = [tree for tree in gold if "VMFIN" not in tree.tags]
    assert sentences(labelled(teacher, without_modals)) == [TEXT[0], TEXT[2]]
    assert teacher.left_out == {"with a label that the treebank lacks": 1}


def test_raw_text_is_cut_into_sentences(nlp, gold):
    teacher = teacher_of(nlp, ["Das Zebra schläft. Wir sehen das Zebra."], "text")
    assert sentences(labelled(teacher, gold)) == [TEXT[0], TEXT[2]]


def test_a_text_that_gives_nothing_is_an_error(nlp, gold):
    with pytest.raises(TreebankError, match=r"no tree to learn from\. Left out: 2 repeated"):
        labelled(teacher_of(nlp, sentences(gold[:2])), gold)


def test_a_continuous_teacher_still_gives_gaps(model, gold, tmp_path):
    load_pipeline(model, {"continuous": True}).to_disk(tmp_path / "teacher")
    (tmp_path / "text").write_text("Das Zebra kann man sparen.\n", "utf-8")
    [tree] = labelled(Teacher.open(tmp_path / "teacher", [str(tmp_path / "text")]), gold)
    assert tree.is_discontinuous


def test_a_stock_pipeline_gets_a_parser(german_pipeline, gold, tmp_path):
    (tmp_path / "text").write_text("Das Zebra schläft.\n", "utf-8")
    [tree] = labelled(Teacher.open(german_pipeline, [str(tmp_path / "text")]), gold)
    assert str(tree) == "(ROOT (S (NP (ART 0=Das) (NN 1=Zebra)) (VVFIN 2=schläft)) ($. 3=.))"


def test_another_language_or_scheme_is_refused(nlp, gold):
    with pytest.raises(SettingsError, match="wise is for the language 'de', not 'nl'"):
        labelled(teacher_of(nlp), gold, "nl")
    with pytest.raises(SettingsError, match="scheme negra, and the treebank those of alpino"):
        labelled(teacher_of(nlp), list(read_treebank(TREEBANKS["nl"])))


def test_two_schemes_without_a_name_are_told_apart():
    def treebank(phrase, tag):
        return [Tree(Node("ROOT", [Node(phrase, [Node(tag, index=0)])]), ["ja"])]

    teacher = teacher_of(Recipe.of("xx", {"preset": "plcfrs"}).train(treebank("A", "a")))
    with pytest.raises(SettingsError, match="does not know B, b"):
        labelled(teacher, treebank("B", "b"))


def test_other_traces_are_refused():
    trees = list(read_treebank(TREEBANKS["en"]))
    english = Recipe.of("en", {"preset": "plcfrs", "reattach": "none"}).train(trees)
    with pytest.raises(SettingsError, match="Add --set reattach=none"):
        labelled(teacher_of(english), trees, "en")


def test_morphology_and_functions_follow_the_treebank():
    def tree(phrase, word, morph=None, function="hd"):
        leaf = Node("ww", index=0, function=function, morph=morph)
        return Tree(Node("ROOT", [Node(phrase, [leaf])]), [word])

    conventions = Conventions([tree("INF", "werken", "inf"), tree("SMAIN", "werkt", "pv")])
    assert conventions.adapted(tree("SMAIN", "werken")).leaves[0].morph == "pv"
    assert conventions.adapted(tree("INF", "lopen")).leaves[0].morph == "inf"
    assert conventions.adapted(tree("INF", "lopen")).leaves[0].function == "hd"
    assert conventions.adapted(tree("INF", "lopen", function="HD")).leaves[0].function is None


def test_a_grammar_that_splits_its_tags_gets_no_new_ones():
    trees = list(read_treebank(TREEBANKS["nl"]))
    dutch, student = Recipe.of("nl", {}).train(trees), Recipe.of("nl", {})
    list(student.checkpoints(trees, teacher=teacher_of(dutch, ["Wij zien de zebra ."])))
    before, after = (parser_of(each).grammar.rules for each in (dutch, student.nlp))
    assert any(tag.marks.split for tag in before.symbols if tag.label == "ww")
    assert after.n_tags == before.n_tags
