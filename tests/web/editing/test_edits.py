import pytest
from editing_samples import PARSER, draft_of, find, words

from spacy_disco.web.editing import edits, reparsing
from spacy_disco.web.editing.draft import Ban, EditError

OWL = "(ROOT (S (NP (D 0=the) (N 1=owl)) (V 2=has) (VP (V 3=seen) (NP (D 4=a) (N 5=cat)))) (. 6=.))"
COMMA = "(ROOT (S (N 0=owls) (N 2=cats) (V 3=hunt)) (, 1=,))"


def test_words_that_are_not_adjacent_become_a_phrase_with_a_gap():
    draft = draft_of(OWL)
    edits.group(draft, words(draft, 0, 1, 3), "X")
    assert str(draft.tree) == (
        "(ROOT (S (X (NP (D 0=the) (N 1=owl)) (V 3=seen)) (V 2=has) (VP (NP (D 4=a) (N 5=cat))))"
        " (. 6=.))"
    )


def test_a_comma_at_the_root_does_not_pull_the_new_phrase_up():
    draft = draft_of(COMMA)
    edits.group(draft, words(draft, 0, 1, 2), "NP")
    assert str(draft.tree) == "(ROOT (S (NP (N 0=owls) (, 1=,) (N 2=cats)) (V 3=hunt)))"


def test_dissolving_forbids_the_words_under_any_label_unless_a_phrase_is_left():
    draft = draft_of("(ROOT (S (VP (V 0=go) (N 1=home))))")
    edits.dissolve(draft, find(draft, "S"))
    assert draft.bans == [Ban("S", 0b11)]
    edits.dissolve(draft, find(draft, "VP"))
    assert Ban(None, 0b11) in draft.bans
    edits.group(draft, words(draft, 0, 1), "VP")
    assert draft.bans == [Ban("S", 0b11)]


def test_a_phrase_goes_with_its_last_child():
    draft = draft_of("(ROOT (S (NP (N 0=owls)) (V 1=hunt)))")
    edits.move(draft, words(draft, 0), find(draft, "S"))
    assert str(draft.tree) == "(ROOT (S (N 0=owls) (V 1=hunt)))"


def test_the_edges_of_a_dissolved_phrase_go_to_its_head_and_its_parent():
    draft = draft_of(OWL)
    subject, clause, predicate = (find(draft, label) for label in ("NP", "S", "VP"))
    subject.secondary = (("SB", predicate),)
    subject.children[1].is_head = True
    edits.dissolve(draft, subject)
    assert draft.tree.leaves[1].secondary == (("SB", predicate),)
    edits.dissolve(draft, predicate)
    assert draft.tree.leaves[1].secondary == (("SB", clause),)


def test_a_new_function_moves_the_head():
    draft = draft_of("(ROOT (VP (VVINF 0=lesen) (VMINF 1=wollen)))")
    draft.tree.root.children[0].is_head = draft.tree.leaves[0].is_head = True
    edits.set_function(draft, words(draft, 1), "HD")
    assert [leaf.is_head for leaf in draft.tree.leaves] == [False, True]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda d: edits.group(d, [], "NP"), "Select a word"),
        (lambda d: edits.group(d, words(d, 0), "N P"), "without spaces"),
        (lambda d: edits.group(d, words(d, 0), ""), "without spaces"),
        (lambda d: edits.set_label(d, words(d, 0), "ROOT"), "Only the top"),
        (lambda d: edits.set_function(d, words(d, 0), "a\nb"), "without spaces"),
        (lambda d: edits.dissolve(d, d.tree.root), "whole sentence"),
        (lambda d: edits.dissolve(d, *words(d, 0)), "That is a word"),
        (lambda d: edits.move(d, [find(d, "S")], find(d, "VP")), "into itself"),
        (lambda d: edits.move(d, words(d, 0), *words(d, 1)), "cannot have children"),
        (lambda d: reparsing.require(d, words(d, 6), None, PARSER), "punctuation alone"),
        (lambda d: reparsing.require(d, [], None, PARSER), "Select a word"),
    ],
)
def test_a_senseless_edit_is_refused_and_changes_nothing(edit, message):
    draft = draft_of(OWL)
    with pytest.raises(EditError, match=message):
        edit(draft)
    assert str(draft.tree) == OWL
