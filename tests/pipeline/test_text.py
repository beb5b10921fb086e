import unicodedata

import pytest
import spacy
from pipeline_samples import FRONTED, FRONTED_TREE, PLAIN, PLAIN_TREE, TEXT, trees
from spacy.tokens import Doc

from spacy_disco.pipeline.training.tokenization import adapt_tokenizer


def shape(doc):
    return [(node.label, node.index) for tree in doc._.trees for node in tree.root.walk()]


@pytest.mark.parametrize("text", ["", " ", "\n\t \n"])
def test_a_doc_without_words_has_no_trees(nlp, text):
    doc = nlp(text)
    assert (doc._.trees, doc._.constituents) == ([], [])
    assert len(doc._.dependencies) == len(doc)


@pytest.mark.parametrize(
    "text", ["Ja", ".", "?! ...", "Xqz blorf 漢字 🙂", "( :-) 3=x Lehrer(innen)"]
)
def test_odd_text_gets_one_tree_over_its_words(nlp, text):
    doc = nlp(text)
    assert [tree.words for tree in doc._.trees] == [[token.text for token in doc]]
    assert sum(head == dependent for head, dependent, _ in doc._.dependencies) == 1


def test_decomposed_accents_parse_like_composed_ones(nlp):
    decomposed = nlp(unicodedata.normalize("NFD", PLAIN))
    assert decomposed._.trees[0].log_prob == nlp(PLAIN)._.trees[0].log_prob


@pytest.mark.parametrize("quotes", ["„“", "»«", "«»", "“”"])
def test_typographic_quotes_parse_like_plain_ones(nlp, quotes):
    text = "{}Die Versicherung kann man sparen{}, sagte er."
    assert shape(nlp(text.format(*quotes))) == shape(nlp(text.format('"', '"')))


def test_a_very_long_sentence_is_parsed_in_pieces(nlp):
    long = ", ".join([FRONTED[:-1]] * 100) + "."
    first, middle, last = nlp(f"{PLAIN} {long} {FRONTED}")._.trees
    assert (str(first), str(last)) == (PLAIN_TREE, FRONTED_TREE)
    assert (len(middle), middle.status) == (600, "partial")


@pytest.mark.parametrize(
    "sentences",
    [
        ["Er kam.", "Sie ging!", "Warum?!", "darum"],
        ["Er kam.", "„Nein“, sagte sie.", "(Das stimmt.)", '"Gut."', '"Ja", sagte er.'],
        ["„Halt!“, rief er.", "„Wer da?“ fragte sie.", "»Ich.«", "Er kam."],
        ['" Ich komme . "', "Er kam .", '" Gut " , sagte sie .'],
        ["Am 3. Mai kam z.B. Dr. Meier."],
    ],
)
def test_sentences_are_found(nlp, sentences):
    assert [sentence.text for sentence in nlp(" ".join(sentences)).sents] == sentences


def test_given_sentences_are_kept(nlp):
    words = [token.text for token in nlp.make_doc(TEXT)]
    doc = Doc(nlp.vocab, words, sent_starts=[i in (0, 4) for i in range(len(words))])
    assert [len(tree) for tree in nlp(doc)._.trees] == [4, 13]


def test_parsing_again_replaces_the_trees(nlp):
    doc = nlp(TEXT)
    doc[11].is_sent_start = False
    assert len(trees(nlp(doc))) == 1


@pytest.mark.parametrize(
    ("treebank", "text", "tokens"),
    [
        (["80 km/h"], "(50 km/h)", "( 50 km/h )"),
        (["heut' nicht"], "erst heut'.", "erst heut' ."),
        (["auf der A2 ."], "die A2.", "die A2 ."),
        (["Haus.", "das Haus .", "ein Haus ."], "im Haus.", "im Haus ."),
        (["Prof .", "Prof. Ott", "Prof. Bod"], "Prof. Ott", "Prof. Ott"),
        (["Meier, ja"], "Meier, ja", "Meier , ja"),
    ],
)
def test_the_tokenizer_follows_most_of_the_treebank(treebank, text, tokens):
    nlp = spacy.blank("de")
    adapt_tokenizer(nlp, map(str.split, treebank))
    saved = spacy.blank("de").from_bytes(nlp.to_bytes())
    assert [token.text for token in saved(text)] == tokens.split()
