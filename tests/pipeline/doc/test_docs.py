"""Trees stay right through all that spaCy does to a Doc."""

import pickle

import pytest
from pipeline_samples import FRONTED, FRONTED_TREE, PLAIN, PLAIN_TREE, TEXT, TREES, trees
from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from spacy_disco.errors import AnnotationError


@pytest.mark.parametrize(
    "copy",
    [
        Doc.copy,
        lambda doc: pickle.loads(pickle.dumps(doc)),
        lambda doc: Doc(Vocab()).from_bytes(doc.to_bytes()),
    ],
)
def test_copies(nlp, copy):
    doc = nlp(TEXT)
    copied = copy(doc)
    assert trees(copied) == TREES
    assert copied._.dependencies == doc._.dependencies
    assert copied._.trees[1].log_prob == doc._.trees[1].log_prob


@pytest.mark.parametrize(
    "start",
    ["import spacy; spacy.blank('xx')", "import spacy, spacy_disco", "import spacy_disco.pipeline"],
)
def test_a_docbin_opens_in_a_process_without_a_model(nlp, tmp_path, python, start):
    DocBin(docs=[nlp(TEXT)], store_user_data=True).to_disk(tmp_path / "docs.spacy")
    program = f"""{start}
from spacy.tokens import DocBin
from spacy.vocab import Vocab
[doc] = DocBin().from_disk("docs.spacy").get_docs(Vocab())
print(*doc._.trees, doc[15]._.constituent, sep="\\n")
"""
    assert python(program) == [*TREES, "Die Versicherung ... sparen"]


def test_from_docs(nlp):
    doc = Doc.from_docs([nlp(PLAIN), nlp(""), nlp(FRONTED)])
    assert trees(doc) == TREES
    assert [token.i for token in doc[15]._.constituent.tokens] == [11, 12, 15]


def test_from_docs_with_one_that_is_not_parsed(nlp):
    doc = Doc.from_docs([nlp(FRONTED), nlp.make_doc(PLAIN)])
    assert doc[0]._.constituent.label == "NP"
    with pytest.raises(AnnotationError, match="Part of this Doc"):
        trees(doc)


def test_sentences_as_docs_and_back_in_another_order(nlp):
    first, second = (sentence.as_doc(copy_user_data=True) for sentence in nlp(TEXT).sents)
    assert (trees(first), trees(second)) == ([PLAIN_TREE], [FRONTED_TREE])
    assert trees(Doc.from_docs([second, first])) == [FRONTED_TREE, PLAIN_TREE]


def test_the_trees_of_other_sentences_do_not_come_back(nlp):
    first = next(nlp(TEXT).sents).as_doc(copy_user_data=True)
    other = nlp("Der Zug nach Hamburg fährt heute.")
    assert trees(Doc.from_docs([first, other])) == [PLAIN_TREE, *trees(other)]
    assert trees(Doc.from_docs([first, nlp(PLAIN)])) == [PLAIN_TREE, PLAIN_TREE]


def test_a_stray_tree_is_never_shown_over_other_words(nlp):
    last = list(nlp(f"{FRONTED} {PLAIN}").sents)[1].as_doc(copy_user_data=True)
    doc = Doc.from_docs([nlp.make_doc(FRONTED.replace("sparen", "kaufen")), last])
    with pytest.raises(AnnotationError, match="no constituency tree"):
        _ = doc[0]._.constituent


def test_half_a_sentence_has_no_tree(nlp):
    with pytest.raises(AnnotationError, match="whole sentences"):
        trees(nlp(TEXT)[11:14].as_doc(copy_user_data=True))


def merge(doc):
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[7:9])


def split(doc):
    with doc.retokenize() as retokenizer:
        retokenizer.split(doc[3], ["Ham", "burg"], heads=[(doc[3], 1), (doc[3], 1)])


@pytest.mark.parametrize("retokenize", [merge, split])
def test_retokenizing_spoils_only_its_own_sentence(nlp, retokenize):
    doc = nlp(TEXT)
    assert trees(doc) == TREES
    retokenize(doc)
    with pytest.raises(AnnotationError, match="merged or split after it was parsed"):
        trees(doc)
    assert doc[-2]._.constituent.text == "Die Versicherung ... sparen"
    assert [word for tree in nlp(doc)._.trees for word in tree.words] == [t.text for t in doc]


def test_a_constituent_that_is_held_through_retokenizing_is_not_shifted(nlp):
    doc = nlp(TEXT)
    before, after = doc[7]._.constituent, doc[-2]._.constituent
    merge(doc)
    assert (after.text, after.head.text) == ("Die Versicherung ... sparen", "sparen")
    with pytest.raises(AnnotationError, match="merged or split"):
        _ = before.tokens
