"""Feeds damaged treebanks and models to the readers and the loader, under a cap on memory.

    python tests/fuzz.py [SECONDS] [SEED]

Anything but a result or one of our own errors is a fault, and stops the run with its case number.
"""

import faulthandler
import logging
import random
import resource
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
import treebank_samples
from grammar_samples import PRESETS

from spacy_disco.errors import DiscoError
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.grammars.storage.container import seal, unseal
from spacy_disco.grammars.storage.storage import grammar_from_dict, grammar_to_dict
from spacy_disco.parsing.parser import Parser
from spacy_disco.parsing.settings import ParserSettings
from spacy_disco.starter import TREEBANKS
from spacy_disco.treebanks import read_treebank

SAMPLES = [
    text.encode()
    for name, text in vars(treebank_samples).items()
    if name.isupper() and isinstance(text, str)
]
TREES = list(read_treebank(TREEBANKS["de"]))[:6]
MODELS = [seal(grammar_to_dict(Grammar.train(TREES, GrammarSettings(preset=p)))) for p in PRESETS]
AUTOMATON = GrammarSettings(preset="hybrid", partitioning="left-branching")
MODELS.append(seal(grammar_to_dict(Grammar.train(TREES, AUTOMATON))))
ODD_VALUES = [
    None,
    -1,
    0,
    1,
    2,
    10**6,
    2**70,
    0.5,
    float("nan"),
    "",
    "x",
    [],
    [[]],
    [0, 1],
    {},
    True,
]


def damaged_bytes(data, dice):
    for _ in range(dice.randint(1, 3)):
        start, other = dice.randrange(len(data) + 1), dice.choice(SAMPLES)
        piece = dice.choice([b"", dice.randbytes(2), other[dice.randrange(len(other)) :][:30]])
        data = data[:start] + piece + data[start + dice.choice([0, 1, 1, 20]) :]
    return data


def damaged_value(value, dice):
    """Change one thing somewhere in a model, as a checksum would not notice after resealing."""
    if isinstance(value, np.ndarray) and value.size and dice.random() < 0.9:
        value, place = value.copy(), dice.randrange(value.size)
        odd = [-1, 0, 1, 2**31 - 1] if value.dtype.kind == "i" else [0, 1, 1e-30, 1e30, np.inf]
        chosen = dice.choice([*odd, value.flat[dice.randrange(value.size)]])
        value.flat[place] = np.array(chosen).astype(value.dtype)
        return value
    if isinstance(value, dict | list) and value and dice.random() < 0.95:
        key = dice.choice(list(value) if isinstance(value, dict) else range(len(value)))
        value[key] = damaged_value(value[key], dice)
        return value
    return dice.choice(ODD_VALUES)


def read(dice, file):
    file.write_bytes(damaged_bytes(dice.choice(SAMPLES), dice))
    for tree in read_treebank(file):
        assert [leaf.index for leaf in tree.leaves] == list(range(len(tree)))


def load(dice, file):
    data = seal(damaged_value(unseal(dice.choice(MODELS), "model"), dice) or {})
    grammar = grammar_from_dict(unseal(data, "model"), "model")
    settings = ParserSettings(pruning=dice.choice(["posterior", "k-best"]), n_best=2, derivations=9)
    for words in (dice.choice(TREES).words, ["Unbekannt", "kann", "."]):
        assert Parser(grammar, settings).parse(words).words == words


def fuzz(seconds, seed):
    outcomes, end = Counter(), time.monotonic() + seconds
    with tempfile.TemporaryDirectory() as folder:
        while time.monotonic() < end:
            case = f"{seed}-{outcomes.total()}"
            target = (read, load)[outcomes.total() % 2]
            faulthandler.dump_traceback_later(60, exit=True)
            try:
                target(random.Random(case), Path(folder, "input"))
                outcomes[f"{target.__name__}: accepted"] += 1
            except DiscoError:
                outcomes[f"{target.__name__}: refused"] += 1
            except Exception as error:
                raise AssertionError(f"case {case}") from error
    return outcomes


if __name__ == "__main__":
    faulthandler.enable()
    logging.disable()
    resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
    seconds, seed = (*sys.argv[1:], *("60", "0")[len(sys.argv) - 1 :])
    print(dict(sorted(fuzz(float(seconds), seed).items())))
