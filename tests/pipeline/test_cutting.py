import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st

from spacy_disco.pipeline.cutting import cut_passage
from spacy_disco.treebanks.texts.passages import Passage


@pytest.fixture(scope="module")
def cut():
    nlp = spacy.blank("de")
    nlp.max_length = 30
    return lambda text, **more: list(cut_passage(nlp, Passage(text, "", 1, **more)))


@pytest.mark.parametrize(
    "pieces",
    [
        ["Er kam. Sie ging. ", "Es regnete den ganzen Tag."],
        ["Er kam. ", "Dr. Maier kam am 3. Mai an."],
        ["„Komm her!“ ", "„Wann?“ fragte sie ihn leise."],
        ["我们今天去北京。他们明天来。", "我们今天去北京看了很多很多很多很多的朋友。"],
        ["ohne punkt und ohne komma ", "redet er"],
        ["x" * 30, "x"],
    ],
)
def test_where_a_text_is_cut(cut, pieces):
    assert [piece.text for piece in cut("".join(pieces))] == pieces


@given(st.lists(st.sampled_from(["Ja", "x" * 35, ".", "?", " ", " " * 35, "\n", "。"])))
def test_nothing_is_lost_and_no_piece_is_too_long(cut, parts):
    text = "".join(parts)
    pieces = cut(text)
    assert "".join(piece.text for piece in pieces) == text
    for piece in pieces:
        assert text.startswith(piece.text, piece.start) and len(piece.text.strip()) <= 30
        assert piece.text.strip() or len(pieces) == 1


def test_given_words_stay_together(cut):
    assert len(cut("Ja. " * 20, words=[])) == 1
