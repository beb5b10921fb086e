"""Ordinary sentences that a bare `add_pipe` must get right. None of them is in a starter."""

import pytest
import spacy


def with_parser(name):
    nlp = spacy.load(name, exclude=["ner"])
    nlp.add_pipe("disco_parser")
    return nlp


@pytest.fixture(scope="module")
def german(german_pipeline):
    return with_parser(german_pipeline)


@pytest.fixture(scope="module")
def english(english_pipeline):
    return with_parser(english_pipeline)


def phrases(doc):
    return [(phrase.label, phrase.text) for phrase in doc._.constituents]


def top(doc):
    """The label of the highest phrase, and those of its children."""
    [phrase] = [node for node in doc._.trees[0].root.children if not node.is_leaf]
    return phrase.label, [child.label for child in phrase.children if child.label.isalpha()]


@pytest.mark.parametrize(
    ("text", "verb_phrase"),
    [
        (
            "Darüber muss noch einmal gründlich nachgedacht werden.",
            "Darüber ... noch einmal gründlich nachgedacht",
        ),
        ("Sie hat das Buch verloren, das ich ihm geschenkt habe.", "das ... ihm geschenkt"),
        ("Ich weiß, dass der Arzt davor gewarnt hat.", "davor gewarnt"),
    ],
)
def test_german_verb_phrases(german, text, verb_phrase):
    assert ("VP", verb_phrase) in phrases(german(text))


@pytest.mark.parametrize(
    ("text", "dative"),
    [
        ("Er schenkte den Kindern einen Hund.", "den Kindern"),
        ("Sie gibt dem Mann das Buch.", "dem Mann"),
        ("Ich helfe meiner Mutter.", "meiner Mutter"),
        ("Der Lehrer erklärt den Schülern die Regel.", "den Schülern"),
        ("Das Auto gehört meinem Vater.", "meinem Vater"),
        ("Wir danken den Gästen.", "den Gästen"),
    ],
)
def test_datives(german, text, dative):
    assert [c.text for c in german(text)._.constituents if c.function == "DA"] == [dative]


@pytest.mark.parametrize(
    "text",
    [
        "Mach das Fenster zu und schalte das Licht aus!",
        "Ich kenne einen Mann, der hier wohnt und dessen Sohn in Berlin studiert.",
        "Die Sonne scheint und die Vögel singen.",
        "Ich rief ihn an, aber er antwortete nicht.",
        "Er sagt, dass er müde ist und dass er schlafen will.",
    ],
)
def test_joined_german_clauses(german, text):
    doc = german(text)
    [conjunction] = [token for token in doc if token.tag_ == "KON"]
    assert conjunction._.constituent.label == "CS"


def test_fragments_get_whole_trees(german):
    texts = [
        "»Wohin fahren Sie?«, fragte der Fahrer.",
        "Wir brauchen drei Dinge: Mehl, Eier und Milch.",
        "Gutes Essen, schlechter Service.",
    ]
    trees = [tree for text in texts for tree in german(text)._.trees]
    assert [tree.status for tree in trees] == ["full"] * 3
    assert trees[-1].tags[0] == "ADJA"


@pytest.mark.parametrize("name", ["Lena Brandner", "Tobias Winkelmann", "Stefan Aigner"])
@pytest.mark.parametrize(
    "frame", ["{} spricht heute.", "Gestern hat {} den Vertrag unterschrieben."]
)
def test_names(german, frame, name):
    assert ("PN", name) in phrases(german(frame.format(name)))


@pytest.mark.parametrize(
    "text",
    [
        "Anna cooked dinner and Ben washed the dishes.",
        "The sun rose and the birds sang.",
        "Prices fell but wages rose.",
        "I called him but he did not answer.",
        "She likes tea and he likes coffee.",
        "The door opened and a man came in.",
        "We waited outside and they stayed in the car.",
        "You can stay or you can leave.",
        "The shop was closed and the street was empty.",
    ],
)
def test_joined_english_clauses(english, text):
    assert top(english(text)) == ("S", ["S", "CC", "S"])


@pytest.mark.parametrize(
    ("text", "report"),
    [
        ('"I am tired," she said, "and I want to go home."', ["she", "said"]),
        ('"We lost," he said, "but we played well."', ["he", "said"]),
        ('"It is late," said Tom, "so we should leave."', ["said", "Tom"]),
    ],
)
def test_a_reporting_clause_is_a_phrase_of_its_own(english, text, report):
    tree = english(text)._.trees[0].continuous()
    spans = tree.spans()
    assert report in [
        [word for n, word in enumerate(tree.words) if spans[node] >> n & 1 and word.isalpha()]
        for node in tree.phrases()
    ]
