import pytest
from starter_samples import TREEBANKS
from treebank_samples import FILES, read

from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.schemes.plausibility import warn_if_implausible
from spacy_disco.treebanks.schemes.slips import slips


@pytest.mark.parametrize(
    ("template", "warning"),
    [
        (
            "(S (N owls) (V hoot) (REF a.@))",
            "tag REF are nearly all unique and close 120 sentences",
        ),
        ("(S (REF a.@) (N owls) (V hoot))", "tag REF are nearly all unique and open 120 sentences"),
        ("(S (NP *con*) (V hoot))", "120 words look like traces or markup: '*con*'"),
        ("(S (N/lemma@ owls) (V hoot))", "There are 121 different tags for 240 words"),
    ],
)
def test_a_misread_treebank(tmp_path, caplog, template, warning):
    content = "\n".join(template.replace("@", str(number)) for number in range(120))
    warn_if_implausible(read(tmp_path, content))
    assert [warning in message for message in caplog.messages] == [True]


@pytest.mark.parametrize("lang", TREEBANKS)
def test_the_starters_are_plausible(caplog, lang):
    warn_if_implausible(list(read_treebank(TREEBANKS[lang])))
    assert not caplog.messages


def test_labels_that_look_like_slips():
    trees = list(read_treebank(TREEBANKS["nl"]))
    assert list(slips(trees)) == []
    rare, misplaced = slips([*trees, *read_treebank(FILES / "typo.discbracket")])
    assert rare.startswith(f"The label PN occurs once, in sentence {len(trees) + 1} ('Ik zie")
    assert misplaced.startswith("NP is used as a tag")
