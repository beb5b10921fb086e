import pytest
from pipeline_samples import FRONTED, FRONTED_TREE, TEXT, TREES, trees
from spacy import displacy
from spacy.matcher import DependencyMatcher

from spacy_disco.errors import AnnotationError
from spacy_disco.pipeline.corpus import tree_to_doc


def test_constituents_go_top_down(nlp):
    assert [(c.label, c.text, c.head.text) for c in nlp(FRONTED)._.constituents] == [
        ("S", "Die Versicherung kann man sparen", "kann"),
        ("VP", "Die Versicherung ... sparen", "sparen"),
        ("NP", "Die Versicherung", "Versicherung"),
    ]


def test_a_discontinuous_phrase_in_the_second_sentence(nlp):
    doc = nlp(TEXT)
    sentence, verb_phrase, noun_phrase = doc._.constituents[-3:]
    assert [c for c in doc._.constituents if c.is_discontinuous] == [verb_phrase]
    assert verb_phrase.tokens == [doc[11], doc[12], doc[15]]
    assert verb_phrase.spans == [doc[11:13], doc[15:16]]
    assert verb_phrase.children == [noun_phrase, doc[15]]
    assert (verb_phrase.parent, sentence.parent) == (sentence, None)
    assert 0.5 < verb_phrase.confidence <= 1.001
    assert [doc[i]._.constituent for i in (11, 15, 16)] == [noun_phrase, verb_phrase, None]


def test_each_sentence_has_a_tree(nlp):
    doc = nlp(TEXT)
    assert trees(doc) == [str(sentence._.tree) for sentence in doc.sents] == TREES
    assert all(tree.status == "full" and tree.log_prob < 0 for tree in doc._.trees)
    with pytest.raises(AnnotationError, match="is not a sentence"):
        _ = doc[:2]._.tree


def test_changing_a_tree_leaves_the_doc_alone(nlp):
    doc = nlp(FRONTED)
    doc._.trees[0].root.children[0].label = "X"
    assert trees(doc) == [FRONTED_TREE]


def test_a_tree_draws_itself_in_a_notebook(nlp):
    assert "<svg" in nlp(FRONTED)._.trees[0]._repr_svg_()


def test_functions_label_phrases_and_dependencies(nlp, gold):
    doc = tree_to_doc(nlp.vocab, gold[0])
    assert [c.function for c in doc._.constituents] == [None, "OC", "OA"]
    assert doc._.dependencies == [
        (1, 0, "NK"),
        (4, 1, "OA"),
        (2, 2, "ROOT"),
        (2, 3, "SB"),
        (2, 4, "OC"),
        (2, 5, "dep"),
    ]


def test_white_space_belongs_to_no_phrase(nlp):
    doc = nlp(" Die\nVersicherung kann\tman sparen.\n")
    assert trees(doc) == [FRONTED_TREE]
    noun_phrase = doc._.constituents[-1]
    assert [token.i for token in noun_phrase.tokens] == [1, 3]
    assert not noun_phrase.is_discontinuous
    assert doc[2]._.constituent is None
    assert [head for head, _, _ in doc._.dependencies] == [1, 3, 1, 7, 4, 4, 4, 4, 4, 8]


@pytest.mark.parametrize(
    "read",
    [
        lambda doc: doc._.constituents,
        lambda doc: doc._.trees,
        lambda doc: doc._.dependencies,
        lambda doc: doc[:]._.tree,
        lambda doc: doc[:]._.parse_string,
        lambda doc: doc[0]._.constituent,
    ],
)
def test_an_unparsed_doc_says_what_to_do(nlp, read):
    with pytest.raises(AnnotationError, match=r"add_pipe\('disco_parser'\)"):
        read(nlp.make_doc(FRONTED))


def test_nothing_else_is_set_by_default(nlp):
    doc = nlp(FRONTED)
    assert not any(map(doc.has_annotation, ("TAG", "POS", "DEP")))


def test_set_heads_serves_spacys_dependency_tools(configured):
    nlp = configured(set_heads=True)
    doc = nlp(TEXT)
    assert [(t.head.i, t.i, t.dep_) for t in doc] == doc._.dependencies
    assert [token.head.i for token in doc[11:]] == [12, 15, 13, 13, 13, 13]
    assert [sentence.root.text for sentence in doc.sents] == ["fährt", "kann"]
    assert displacy.render(doc, options={"collapse_punct": False}).count("displacy-arc") == 15
    matcher = DependencyMatcher(nlp.vocab)
    verb = {"RIGHT_ID": "verb", "RIGHT_ATTRS": {"ORTH": "sparen"}}
    child = {"LEFT_ID": "verb", "REL_OP": ">", "RIGHT_ID": "child", "RIGHT_ATTRS": {}}
    matcher.add("OBJECT", [[verb, child]])
    assert [tokens for _, tokens in matcher(doc)] == [[15, 12]]


@pytest.mark.parametrize("text", ["", " \n", "Ja", f"\n{TEXT}\n\n{FRONTED} \n"])
def test_set_heads_keeps_the_sentences(nlp, configured, text):
    doc = configured(set_heads=True)(text)
    assert [s.text for s in doc.sents] == [s.text for s in nlp(text).sents]


def test_benepars_names_show_a_tree_without_gaps(nlp):
    sentence = next(nlp(FRONTED).sents)
    assert sentence._.parse_string == (
        "(S (NP (ART Die) (NN Versicherung)) (VMFIN kann) (PIS man) (VP (VVINF sparen)) ($. .))"
    )
    assert (sentence._.labels, sentence._.parent) == (("S",), None)
    children = list(sentence._.children)
    assert [child._.labels for child in children] == [("NP",), (), (), ("VP",), ()]
    assert children[0]._.parent == sentence
    assert [span.text for span in sentence._.constituents] == [
        FRONTED,
        "Die Versicherung",
        *(token.text for token in sentence),
    ]


def test_benepars_names_stay_free_until_a_parser_is_built(python):
    program = """
import spacy
from spacy.tokens import Span
nlp = spacy.blank("de")
print(Span.has_extension("tree"), Span.has_extension("children"))
Span.set_extension("labels", default="benepar's")
nlp.add_pipe("disco_parser")
print(nlp.make_doc("Ja")[:]._.labels, Span.has_extension("children"))
"""
    assert python(program) == ["True False", "benepar's True"]
