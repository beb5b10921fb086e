"""The component behind a parser of Universal Dependencies, with no grammar."""

import pickle

import pytest
import spacy
from spacy.tokens import Doc
from ud_samples import outline, reciting

import spacy_disco
from spacy_disco.errors import AnnotationError, ModelError, SettingsError

TEXT = "Den bog har hun læst ."
PARSE = (
    "Den/DET/2/det bog/NOUN/5/obj har/AUX/5/aux hun/PRON/5/nsubj læst/VERB/0/ROOT ./PUNCT/5/punct"
)
EXPECTED = "(S (VP (NP Den bog) læst) har (NP hun) .)"


def behind(lang="xx", parse=PARSE, **config):
    nlp = reciting(lang, parse)
    nlp.add_pipe("disco_parser", config=config)
    return nlp


def test_a_bare_add_pipe_has_all_the_extensions():
    nlp = behind()
    doc = nlp(TEXT)
    [tree] = doc._.trees
    assert (outline(tree), tree.log_prob, tree.leaves[0].lemma) == (EXPECTED, None, "den")
    assert [(c.text, c.function, c.head.text, c.confidence) for c in doc._.constituents[1:3]] == [
        ("Den bog ... læst", None, "læst", None),
        ("Den bog", "obj", "bog", None),
    ]
    assert doc._.dependencies == [(token.head.i, token.i, token.dep_) for token in doc]
    assert doc[3]._.constituent.function == "nsubj"
    assert doc[:]._.labels == ("S",)
    assert "læst" in spacy_disco.render(doc, jupyter=False)
    assert nlp("")._.trees == nlp(" ")._.trees == []


def test_it_is_saved_and_sent_without_a_grammar(tmp_path):
    nlp = behind()
    nlp.to_disk(tmp_path)
    copies = (
        spacy.load(tmp_path),
        behind().from_bytes(nlp.to_bytes()),
        pickle.loads(pickle.dumps(nlp)),
    )
    assert [outline(copy(TEXT)._.trees[0]) for copy in copies] == [EXPECTED] * 3


def test_continuous():
    [tree] = behind(continuous=True)(TEXT)._.trees
    assert outline(tree) == "(S (NP Den bog) har (NP hun) (VP læst) .)"


def test_a_language_with_a_starter_projects_only_if_asked(tmp_path):
    behind("nl", scheme="universal").to_disk(tmp_path)
    assert (tmp_path / "disco_parser" / "model.bin").stat().st_size < 1000
    assert outline(spacy.load(tmp_path)(TEXT)._.trees[0]) == EXPECTED
    assert not spacy.blank("nl").add_pipe("disco_parser").is_projection


def test_words_that_hang_from_white_space_and_several_sentences():
    nlp = spacy.blank("xx")
    nlp.add_pipe("disco_parser")
    doc = Doc(
        nlp.vocab,
        words=["Hun", "\n", "sover", "Ja"],
        heads=[1, 2, 2, 3],
        deps=["nsubj", "dep", "ROOT", "ROOT"],
        pos=["PRON", "SPACE", "VERB", "INTJ"],
    )
    assert list(map(outline, nlp(doc)._.trees)) == ["(S (NP Hun) (VP sover))", "(INTJ Ja)"]
    circle = Doc(nlp.vocab, words=["a", "b"], heads=[1, 0], deps=["nmod", "nmod"])
    with pytest.raises(AnnotationError, match="a cycle"):
        nlp(circle)


def test_constraints_need_a_grammar():
    nlp = behind()
    doc, parser = nlp(TEXT), nlp.get_pipe("disco_parser")
    assert outline(parser.reparse(doc[:])) == EXPECTED
    with pytest.raises(ModelError, match="cannot obey constraints"):
        parser.reparse(doc[:], require=[("NP", [0, 1])])
    with pytest.raises(SettingsError, match="cannot obey constraints"):
        behind(constraints="ents")(TEXT)


def test_another_scheme_gets_advice_even_if_the_doc_does_not_show_it():
    nlp = behind(parse=f"{PARSE} x/NOUN/5/dobj y/ADV/5/neg")
    with pytest.raises(ModelError, match=r"another scheme \(dobj, neg\).*--behind PIPELINE"):
        nlp(TEXT)


def test_what_leaves_it_nothing_to_project():
    with pytest.raises(SettingsError, match="would leave the `grammar` unused"):
        behind(scheme="universal", grammar="model")
    with pytest.raises(SettingsError, match="makes its phrases from them"):
        behind(scheme="universal", dependencies="ignore")
    nlp = spacy.blank("nl")
    nlp.add_pipe("disco_parser", config={"scheme": "universal"})
    with pytest.raises(ModelError, match="this Doc has no dependencies"):
        nlp("Ja")
