import pytest
from editing_samples import StubbornParser, draft_of, find, tree_of, words

from spacy_disco.web.editing import edits, reparsing

FLAT = "(ROOT (S (N 0=owls) (V 1=see) (N 2=cats) (, 3=,) (N 4=too)))"
NESTED = "(ROOT (S (NP (N 0=owls)) (VP (V 1=see) (NP (N 2=cats)) (, 3=,) (N 4=too))))"


def test_the_parser_fills_in_what_is_not_decided():
    draft = draft_of(FLAT)
    reparsing.reparse(draft, StubbornParser(NESTED))
    assert str(draft.tree) == NESTED


def test_the_parser_hears_of_every_earlier_edit():
    draft, parser = draft_of(NESTED), StubbornParser(NESTED)
    for leaf in draft.tree.leaves:
        leaf.confidence = 0.5
    edits.dissolve(draft, find(draft, "VP"))
    edits.set_label(draft, words(draft, 4), "V")
    edits.set_label(draft, [find(draft, "NP")], "NEW")
    reparsing.require(draft, words(draft, 1, 4), "VP", parser)
    assert parser.require == [(None, [0]), ("VP", [1, 4]), ("V", [4])]
    assert parser.forbid == [(None, [1, 2, 4]), ("NP", [0])]
    assert str(draft.tree) == (
        "(ROOT (S (NEW (N 0=owls)) (VP (V 1=see) (V 4=too)) (NP (N 2=cats)) (, 3=,)))"
    )


def test_without_a_label_the_parser_chooses_one():
    draft = draft_of(FLAT)
    phrase, _ = reparsing.require(draft, words(draft, 1, 2, 4), None, StubbornParser(NESTED))
    assert (phrase.label, str(draft.tree)) == ("VP", NESTED)


def test_a_requirement_overrules_the_edits_that_it_crosses_and_names_them():
    draft = draft_of(FLAT)
    edits.group(draft, words(draft, 0, 2), "NP")
    _, overruled = reparsing.require(draft, words(draft, 1, 2), "VP", StubbornParser(FLAT))
    assert overruled == ["NP “owls … cats”"]
    assert [phrase.label for phrase in draft.tree.phrases()] == ["S", "VP"]


def test_punctuation_stays_where_it_was_put_until_it_is_released():
    draft, parser = draft_of(NESTED), StubbornParser(NESTED)
    [comma] = words(draft, 3)
    edits.move(draft, [comma], draft.tree.root)
    reparsing.reparse(draft, parser)
    assert comma in draft.tree.root.children
    edits.release(draft, [comma], [])
    reparsing.reparse(draft, parser)
    assert str(draft.tree) == NESTED


def test_empty_elements_are_hidden_from_the_parser_and_keep_their_antecedents():
    draft = draft_of("(ROOT (S (NP (N 0=owls)) (VP (NP (-NONE- 1=*-1)) (V 2=hunt) (N 3=now))))")
    find(draft, "NP").function = "SBJ-1"
    parser = StubbornParser("(ROOT (S (N 0=owls) (V 1=hunt) (NP (N 2=now))))")
    reparsing.reparse(draft, parser)
    assert parser.words == ["owls", "hunt", "now"]
    assert str(draft.tree) == (
        "(ROOT (S (NP (N 0=owls)) (NP (-NONE- 1=*-1)) (V 2=hunt) (NP (N 3=now))))"
    )
    assert find(draft, "NP").function == "SBJ-1"


@pytest.mark.parametrize(("confidence", "of_owls"), [(None, "HD"), (0.5, "guess")])
def test_functions_are_guessed_again_unless_a_treebank_gave_them_to_these_sisters(
    confidence, of_owls
):
    draft, answer = draft_of(NESTED), tree_of(NESTED)
    for node in answer.root.walk():
        node.function = "guess"
    for leaf in draft.tree.leaves:
        leaf.function, leaf.confidence = "HD", confidence
    edits.dissolve(draft, find(draft, "VP"))
    edits.set_function(draft, words(draft, 4), "MO")
    phrase, _ = reparsing.require(draft, words(draft, 1, 2, 4), "VP", StubbornParser(answer))
    assert phrase.function == "guess"
    assert [leaf.function for leaf in words(draft, 0, 1, 4)] == [of_owls, "guess", "MO"]
