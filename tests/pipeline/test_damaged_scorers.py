"""A scorer over dependencies that does not fit together is refused before compiled code sees it."""

from pathlib import Path

import numpy as np
import pytest
import spacy

from spacy_disco.errors import ModelError
from spacy_disco.grammars.storage.container import seal, unseal

FORMAT_3 = Path(__file__).parents[1] / "released/format-3/behind/disco_parser/model.bin"


def with_item(place, change):
    return lambda items: [change(item) if n == place else item for n, item in enumerate(items)]


def shorter(values):
    return values[:-1]


def as_nan(values):
    return values * np.float32("nan")


def as_doubles(values):
    return values.astype(np.float64)


def too_large(values):
    return values + 10**7


def cases(*pairs):
    return pytest.mark.parametrize(("key", "change"), pairs, ids=[key for key, _ in pairs])


@pytest.fixture(scope="module")
def starter():
    return spacy.blank("de").add_pipe("disco_parser").to_bytes()


def assert_refused(data, key, change):
    content = unseal(data, "")
    scorer = content["dependencies"][0]
    scorer[key] = change(scorer[key])
    with pytest.raises(ModelError, match="is damaged"):
        spacy.blank("xx").add_pipe("disco_parser").from_bytes(seal(content))


@cases(
    *(
        (key, with_item(place, change))
        for key in ("phrase_weights", "function_weights")
        for place in range(4)
        for change in (shorter, as_doubles, len)
    ),
    *(("phrase_weights", with_item(p, change)) for p in (2, 3) for change in (as_nan, too_large)),
    ("phrase_weights", shorter),
    ("labels", shorter),
    ("chains", shorter),
    ("chains", with_item(1, lambda _: [-1])),
    ("chains", with_item(1, lambda _: [2**40])),
    ("functions", shorter),
    ("function_counts", shorter),
    ("function_counts", with_item(0, shorter)),
    ("starter_words", lambda _: {"der": 0}),
    ("relations", len),
)
def test_format_4(starter, key, change):
    assert_refused(starter, key, change)


@cases(
    *(("weights", with_item(p, change)) for p in range(4) for change in (too_large, shorter, len)),
    *(("weights", with_item(place, as_doubles)) for place in range(4)),
    *(("weights", with_item(place, as_nan)) for place in (0, 3)),
    ("weights", shorter),
    ("parts", lambda _: []),
    ("chains", lambda _: []),
    ("chains", with_item(0, lambda _: [-1])),
    ("foreignness", lambda _: 7),
)
def test_format_3(key, change):
    assert_refused(FORMAT_3.read_bytes(), key, change)


def test_each_part_is_needed(starter):
    for data in (starter, FORMAT_3.read_bytes()):
        for key in unseal(data, "")["dependencies"][0]:
            content = unseal(data, "")
            del content["dependencies"][0][key]
            with pytest.raises(ModelError, match="is damaged"):
                spacy.blank("xx").add_pipe("disco_parser").from_bytes(seal(content))


def test_sealing_again_does_no_harm(starter):
    for data in (starter, FORMAT_3.read_bytes()):
        parser = spacy.blank("xx").add_pipe("disco_parser").from_bytes(seal(unseal(data, "")))
        assert "dependencies" in unseal(parser.to_bytes(), "")
