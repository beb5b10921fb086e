"""Trees stay right through all that spaCy does to a Doc."""

import json
import pickle
import random
from itertools import combinations

import pytest
from pipeline_samples import FRONTED, FRONTED_TREE, PLAIN, PLAIN_TREE, TEXT, TREES, trees
from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from spacy_disco import Node, Tree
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


@pytest.mark.parametrize(
    ("retokenize", "part"),
    [
        (merge, "(PP (APPR 6=von) (CARD 7=Gleis_sieben)) (PTKVZ 8=ab)"),
        (split, "(PP (APPR 2=nach) (NE 3=Ham) (NE 4=burg))) (VVFIN 5=fährt)"),
    ],
)
def test_trees_follow_retokenizing(nlp, retokenize, part):
    doc = nlp(TEXT)
    assert trees(doc) == TREES
    retokenize(doc)
    for copy in (doc, Doc(nlp.vocab).from_bytes(doc.to_bytes())):
        first, second = copy._.trees
        assert first.words + second.words == [token.text for token in doc]
        first.words = [word.replace(" ", "_") for word in first.words]
        assert part in str(first) and str(second) == TREES[1]
        assert copy[-2]._.constituent.text == "Die Versicherung ... sparen"


@pytest.mark.parametrize("seed", range(30))
def test_any_retokenizing_leaves_a_tree_over_the_new_tokens(configured_once, seed):
    rng, doc = random.Random(seed), configured_once(TEXT.replace(" nach", "\n nach"))
    before = {(c.label, "".join(c.text.split())) for c in doc._.constituents}
    touched = set()
    for _ in range(3):
        token = rng.choice(doc)
        with doc.retokenize() as retokenizer:
            if rng.random() < 0.6:
                retokenizer.merge(span := doc[token.i : token.i + rng.randint(2, 5)])
                touched.update(word.text for word in span)
            elif len(token) > 1:
                pieces = [token.text[:1], token.text[1:]]
                retokenizer.split(token, pieces, heads=[(token, 1), (token, 1)])
        doc[rng.randrange(len(doc))]._.constituent  # noqa: B018  It fills the cache.
    found = doc._.trees
    assert [word for t in found for word in t.words] == [t.text for t in doc if not t.is_space]
    for tree in (each for t in found for each in t.n_best):
        assert [leaf.index for leaf in tree.leaves] == list(range(len(tree)))
        assert all(sum(child.is_head for child in n.children) == 1 for n in tree.phrases())
    assert [arc.dependent for arc in doc._.dependencies] == list(range(len(doc)))
    after = {(c.label, "".join(c.text.split())) for c in doc._.constituents}
    assert {p for p in before if not any("".join(w.split()) in p[1] for w in touched)} <= after


@pytest.fixture(scope="module")
def configured_once(configured):
    return configured(n_best=2)


def test_a_merged_token_takes_the_place_of_its_head(nlp):
    doc = nlp(FRONTED)
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[0:3])
    assert [(c.label, c.text) for c in doc._.constituents] == [
        ("S", "Die Versicherung kann man sparen"),
        ("VP", "sparen"),
    ]
    assert doc._.trees[0].tags[0] == "VMFIN"


@pytest.mark.parametrize("text", ["Er kam.\nSie ging.", "Er kam. Ja\n", "Er kam. Sie ging."])
def test_merges_across_sentences(nlp, text):
    for start, end in combinations(range(len(nlp.make_doc(text)) + 1), 2):
        doc = nlp(text)
        with doc.retokenize() as retokenizer:
            retokenizer.merge(doc[start:end])
        words = [token.text for token in doc if not token.is_space]
        assert [word for tree in doc._.trees for word in tree.words] == words
        assert len(doc._.dependencies) == len(doc) and all(map(len, doc._.trees))
        assert [word for sentence in doc.sents for word in sentence._.tree.words] == words


def test_a_tree_replaces_those_of_its_words(nlp):
    doc = nlp(TEXT)
    leaves = [Node("X", index=index) for index in range(len(doc))]
    doc[:]._.tree = whole = Tree(Node("ROOT", leaves), [token.text for token in doc])
    assert trees(doc) == [str(whole)] == [str(sentence._.tree) for sentence in doc.sents]
    doc[:11]._.tree, doc[11:]._.tree = nlp(TEXT)._.trees
    assert trees(doc) == TREES == [str(sentence._.tree) for sentence in doc.sents]


def test_a_lone_constituent_pickles(nlp):
    phrase = nlp(TEXT)[-2]._.constituent
    copy = pickle.loads(pickle.dumps(phrase))
    assert (repr(copy), copy.head.i, copy.parent.label) == (repr(phrase), phrase.head.i, "S")


def test_trees_go_through_json(nlp):
    doc = nlp(TEXT.replace(" nach", "\n nach"))
    text = json.dumps(doc.to_json(underscore=["disco_json"]))
    copy = Doc(nlp.vocab).from_json(json.loads(text))
    assert trees(copy) == trees(doc) and copy._.dependencies == doc._.dependencies
    with pytest.raises(AnnotationError, match="Tree 1 does not fit"):
        copy._.disco_json = [doc._.disco_json[0] | {"start": 4}]
    assert trees(copy) == trees(doc)


def test_a_constituent_that_is_held_through_retokenizing_is_not_shifted(nlp):
    doc = nlp(TEXT)
    before, after = doc[7]._.constituent, doc[-2]._.constituent
    merge(doc)
    assert (after.text, after.head.text) == ("Die Versicherung ... sparen", "sparen")
    with pytest.raises(AnnotationError, match="merged or split"):
        _ = before.tokens
