"""A stored grammar parses the same, and a damaged one is refused."""

import struct
from functools import reduce
from operator import getitem

import numpy as np
import pytest
from grammar_samples import PRESETS, parser, train, tree
from hypothesis import given, settings
from strategies import markovizations, treebanks

from spacy_disco.errors import ModelError
from spacy_disco.grammars.storage.container import FORMAT_VERSION, seal, unseal
from spacy_disco.grammars.storage.storage import grammar_from_dict, grammar_to_dict

TREEBANK = [
    tree("(S (VP (n 0=Das) (v:hd 3=lesen)) (v:hd 1=will) (n 2=er))"),
    tree("(S (VP (n 0=Das) (v:hd 3=sehen)) (v:hd 1=will) (n 2=er))"),
    tree("(S (S (n 0=er) (v:hd 1=will)))"),
]
SENTENCES = [TREEBANK[0].words, ["er", "will"], ["will", "Neues", "er"]]
VP = 4
"""The number of the discontinuous symbol."""
VERSION_AT = len(b"spacy-disco\n")


def save(grammar):
    return seal(grammar_to_dict(grammar))


def load(data):
    return grammar_from_dict(unseal(data, "model.bin"), "model.bin")


@pytest.fixture(scope="module")
def saved():
    return save(train(TREEBANK, "double-dop", rare_threshold=1, epsilon=0.01))


def outcome(grammar, words):
    parsed = parser(grammar, derivations=20).parse(words)
    nodes = [(node.is_head, node.confidence) for node in parsed.root.walk()]
    return str(parsed), nodes, parsed.log_prob


@pytest.mark.parametrize("preset", PRESETS)
@settings(max_examples=20)
@given(treebanks(words=("a", "b", "Ünï", "."), functions=(None, "hd")), markovizations())
def test_round_trip(preset, treebank, markovization):
    grammar = train(treebank, preset, rare_threshold=2, epsilon=0.01, **markovization)
    loaded = load(save(grammar))
    assert save(loaded) == save(grammar)
    assert list(loaded.rules.symbols) == list(grammar.rules.symbols)
    for words in (treebank[0].words, ["new", "a"]):
        assert outcome(loaded, words) == outcome(grammar, words)


def test_every_truncation_is_refused(saved):
    for data in [*(saved[:size] for size in range(len(saved))), saved + b"\0"]:
        with pytest.raises(ModelError, match=r"model\.bin"):
            load(data)


def test_every_altered_byte_is_refused(saved):
    for place in range(len(saved)):
        data = bytearray(saved)
        data[place] ^= 1 << place % 8
        with pytest.raises(ModelError, match=r"model\.bin"):
            load(bytes(data))


def test_a_newer_format_asks_for_an_upgrade(saved):
    data = bytearray(saved)
    struct.pack_into("<I", data, VERSION_AT, FORMAT_VERSION + 1)
    with pytest.raises(ModelError, match="Upgrade"):
        load(bytes(data))


def resealed(saved, path, value):
    """The file with one value changed, and a checksum to match."""
    content = unseal(saved, "model.bin")
    reduce(getitem, path[:-1], content)[path[-1]] = value
    return seal(content)


def bad_values(value):
    yield from (None, -1, 2**70, float("nan"), "x", [], [[0]])
    if isinstance(value, np.ndarray):
        yield from (value[:-1], value[::-1], value.reshape(1, -1), value.astype("f4"), value * 0)
        extremes = [-2, -1, 0, 1, 2**31 - 1] if value.dtype == np.int32 else [-1, 0, np.nan, 1e99]
        for place in {0, len(value) // 2, len(value) - 1}:
            for extreme in [*extremes, value.max(), value.max() + 1]:
                changed = value.copy()
                changed[place] = extreme
                yield changed
    elif isinstance(value, list):
        yield from (value[:-1], value[::-1], value + value[-1:])
    elif isinstance(value, int):
        yield from (0, 1, 2)


def places(value, path=()):
    if path:
        yield path, value
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


def is_refused_or_parses(data):
    try:
        grammar = load(data)
    except ModelError:
        return True
    parsers = [parser(grammar, pruning=pruning, derivations=10) for pruning in ("none", "k-best")]
    return all(
        sorted(n.index for n in p.parse(words).root.walk() if not n.children)
        == list(range(len(words)))
        for p in parsers
        for words in SENTENCES
    )


@pytest.mark.parametrize("section", ["settings", "heads", "rules", "lexicon", "fragments"])
def test_a_bad_value_under_a_good_checksum_is_refused_or_harmless(saved, section):
    for path, value in places(unseal(saved, "model.bin")[section], (section,)):
        for bad in bad_values(value):
            assert is_refused_or_parses(resealed(saved, path, bad)), (path, bad)


@pytest.mark.parametrize("partitioning", ["tree", "right-branching"])
@pytest.mark.parametrize("section", ["settings", "rules", "sdcp"])
def test_so_is_one_in_a_hybrid_grammar(partitioning, section):
    saved = save(train(TREEBANK, "hybrid", partitioning=partitioning, backoff=0))
    for path, value in places(unseal(saved, "model.bin")[section], (section,)):
        for bad in bad_values(value) if len(path) == 2 else ():
            assert is_refused_or_parses(resealed(saved, path, bad)), (path, bad)


@pytest.mark.parametrize(
    "place", [[0, 10**9, [1]], [0, 0, [10**9]], [0, -8, [1]], [0, 4, [1]], [7, 0, [1]], [0], None]
)
def test_an_array_outside_the_file_is_refused(saved, place):
    with pytest.raises(ModelError, match="damaged"):
        load(resealed(saved, ("rules", "left"), {"\0array": place}))


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("settings", "scheme"), "auto"),
        (("settings",), {}),
        (("rules", "symbols", 0, 1), {"siblings": []}),
        (("rules", "symbols", VP, 1, "component"), 0),
        (("rules", "symbols", VP, 1, "chain"), 2**40),
        (("lexicon", "known", 0), dict.fromkeys("abcd")),
    ],
)
def test_what_training_never_writes_is_refused(saved, path, value):
    with pytest.raises(ModelError):
        load(resealed(saved, path, value))


def test_bad_boundaries_are_refused_or_harmless():
    saved = save(train(TREEBANK, "double-dop", boundaries=True))
    content = unseal(saved, "model.bin")["boundaries"]
    weights = content["weights"]
    changes = [("weights", bad) for bad in (weights[:0], weights[:3], weights[:, 1:], [1], None)]
    changes += [("weights", weights.astype("f4")), ("weights", np.full_like(weights, 127))]
    changes += [("parts", bad) for bad in (*bad_values(content["parts"]), content["parts"] * 99)]
    for key, bad in changes:
        try:
            grammar = load(resealed(saved, ("boundaries", key), bad))
        except ModelError:
            continue
        for words in SENTENCES:
            assert len(parser(grammar, pruning="posterior").parse(words).leaves) == len(words)
