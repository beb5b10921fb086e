"""Matching on constituents, and spaCy's own tools on the derived dependencies."""

import pickle

import pytest
from pipeline_samples import FRONTED, TEXT
from spacy import displacy
from spacy.matcher import DependencyMatcher

from spacy_disco import ConstituentMatcher
from spacy_disco.errors import AnnotationError, PatternError
from spacy_disco.search import Pattern


@pytest.fixture
def matcher(nlp):
    matcher = ConstituentMatcher(nlp.vocab)
    matcher.add("GAP", ["[gaps>0]", "VP < NP"])
    matcher.add("VERB", ["/FIN$/"])
    return matcher


def found(matcher, doclike):
    return [(matcher.vocab.strings[key], match.text) for key, match in matcher(doclike)]


def test_matches_are_the_docs_own_constituents_and_tokens(nlp, matcher):
    doc = nlp(TEXT.replace("nach", "\n nach"))
    expected = [("VERB", "fährt"), ("GAP", "Die Versicherung ... sparen"), ("VERB", "kann")]
    assert found(matcher, doc) == found(pickle.loads(pickle.dumps(matcher)), doc) == expected
    assert [match for _, match in matcher(doc)] == [doc[5], doc[-2]._.constituent, doc[-4]]


def test_a_span_has_what_lies_wholly_inside_it(nlp, matcher):
    doc = nlp(TEXT)
    assert found(matcher, doc[4:14]) == [("VERB", "fährt"), ("VERB", "kann")]
    assert found(matcher, doc[4:4]) == found(matcher, nlp("")) == []


def test_the_root_is_the_sentence_and_lemmas_are_the_docs(nlp):
    doc = nlp(TEXT)
    doc[13].lemma_ = "können"
    matcher = ConstituentMatcher(nlp.vocab)
    matcher.add("CAN", ["ROOT << [lemma=können]"])
    assert found(matcher, doc) == [("CAN", FRONTED)]


def test_rules_and_callbacks(nlp, matcher):
    called = []
    matcher.add("GAP", ["PIS"], on_match=lambda _, doc, i, found: called.append(found[i][1].text))
    matcher.remove("VERB")
    matcher(nlp(FRONTED))
    assert called == ["Die Versicherung ... sparen", "man"]
    assert (len(matcher), "GAP" in matcher, "VERB" in matcher) == (1, True, False)
    assert matcher.get("GAP")[1] == ["[gaps>0]", "VP < NP", "PIS"]


def test_errors(nlp, matcher):
    for patterns in ("NP", [[{"LOWER": "a"}]], ["NP", "NP <"]):
        with pytest.raises(PatternError):
            matcher.add("NEW", patterns)
    with pytest.raises(PatternError, match="no rule 'NEW'"):
        matcher.remove("NEW")
    with pytest.raises(AnnotationError, match="no constituency tree"):
        matcher(nlp.make_doc(TEXT))


def test_spacys_tools_work_on_the_derived_dependencies(configured):
    nlp = configured(set_heads=True)
    doc = nlp(FRONTED)
    matcher = DependencyMatcher(nlp.vocab)
    verb = {"RIGHT_ID": "verb", "RIGHT_ATTRS": {"DEP": "OC"}}
    noun = {"LEFT_ID": "verb", "REL_OP": ">", "RIGHT_ID": "noun", "RIGHT_ATTRS": {"DEP": "OA"}}
    matcher.add("OBJECT", [[verb, noun]])
    assert [tokens for _, tokens in matcher(doc)] == [[4, 1]]
    assert {"start": 1, "end": 4, "label": "OA", "dir": "left"} in displacy.parse_deps(doc)["arcs"]
    assert displacy.render(doc).count('class="displacy-arc"') == 4


def test_named_nodes(nlp):
    doc = nlp(FRONTED)
    matcher = ConstituentMatcher(nlp.vocab)
    matcher.add("PARTS", ["VP < *=part", "VP < NP=part"])
    matcher.add("WORD", ["@VP << (__ < sparen=verb)"], syntax="tregex")
    matcher.add("LAST", [Pattern("ROOT <<- VVINF=verb", skip_punctuation=True)])
    phrase, verb = doc[4]._.constituent, doc[4]
    assert [(nlp.vocab.strings[key], *rest) for key, *rest in matcher(doc, with_names=True)] == [
        ("LAST", doc[:], {"verb": verb}),
        ("PARTS", phrase, {"part": doc[0]._.constituent}),
        ("PARTS", phrase, {"part": verb}),
        ("WORD", phrase, {"verb": verb}),
    ]
    assert len(pickle.loads(pickle.dumps(matcher))(doc)) == 3
