"""Models and Docs that earlier releases stored must open, whole.

Each folder here is one format, made from the first trees of the German starter. Never change one.
When a format changes, add a folder with the pipelines that are new in it:

    PYTHONPATH=tests python tests/released/test_released.py format-2 hybrid finite-state
"""

import json
import os
import sys
import tempfile
from pathlib import Path

import pytest
import spacy
from spacy.language import Language
from spacy.tokens import DocBin
from transformer_samples import write_encoder
from ud_samples import projected, reciting

from spacy_disco.pipeline.calibration import Calibration
from spacy_disco.pipeline.corpus import sentence_doc
from spacy_disco.pipeline.training import Recipe
from spacy_disco.starter import TREEBANKS
from spacy_disco.treebanks import read_treebank

pytestmark = pytest.mark.filterwarnings("ignore:.W094")  # They are to open under any spaCy.

HERE = Path(__file__).resolve().parent
FORMATS = sorted(HERE.glob("format-*"))
WORDS = ["Die", "Versicherung", "kann", "man", "vergessen", "."]
UD = (
    "Die/DET/2/det Versicherung/NOUN/5/obj kann/AUX/5/aux man/PRON/5/nsubj "
    "vergessen/VERB/0/ROOT ./PUNCT/5/punct"
)
PIPELINES = {
    "double-dop": ["n_best=2", "pruning=none"],
    "disco-dop": ["preset=disco-dop", "pruning=none"],
    "hybrid": ["preset=hybrid", "n_best=2", "pruning=none"],
    "finite-state": ["preset=hybrid", "partitioning=right-branching", "labelling=child"],
    "behind": ["n_best=2"],
    "head-rules": ["preset=plcfrs", "head_rules=de.headrules"],
    "universal": ["preset=plcfrs"],
    "transformer": [
        "preset=transformer",
        "encoder=encoder",
        "width=8",
        "hidden_width=8",
        "epochs=3",
    ],
    "neural": [
        "preset=neural",
        "epochs=40",
        "width=8",
        "depth=1",
        "embed_width=8",
        "hidden_width=8",
        "arc_width=16",
        "learn_rate=0.03",
    ],
}


@Language.component("left_neighbours", assigns=["token.dep"])
def left_neighbours(doc):
    """A dependency parser with no weights to store."""
    for token in doc:
        token.head, token.dep_ = doc[max(token.i - 1, 0)], "next"
    return doc


def contents(doc):
    """All that a user can read of a parse: as text, and as numbers."""
    [tree] = doc._.trees
    text = [str(each) for each in tree.n_best] + [str(fragment) for fragment in tree.derivation]
    text += [f"{c.label} {c.function} {c.head} {c.text}" for c in doc._.constituents]
    text += [" ".join(map(str, dependency)) for dependency in doc._.dependencies]
    numbers = [tree.log_prob, *(phrase.confidence for phrase in doc._.constituents)]
    return [tree.status, *text], numbers + [fragment.count for fragment in tree.derivation]


def expected_in(folder):
    return json.loads((folder / "expected.json").read_text("utf-8"))


def assert_as_stored(doc, folder, name):
    text, numbers = expected_in(folder)[name]
    close = [number and pytest.approx(number, rel=1e-3) for number in numbers]  # Some are None.
    assert contents(doc) == (text, close)


@pytest.mark.parametrize(
    ("folder", "name"),
    [(folder, name) for folder in FORMATS for name in expected_in(folder)],
    ids=lambda value: Path(value).name,
)
def test_a_pipeline_parses_as_it_did(folder, name):
    if name == "transformer":
        pytest.importorskip("transformers")
    nlp = spacy.load(folder / name)
    assert_as_stored(nlp(sentence_doc(nlp.vocab, WORDS)), folder, name)


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_docs_have_what_they_had(folder):
    docs = DocBin().from_disk(folder / "docs.spacy").get_docs(spacy.blank("xx").vocab)
    for doc, name in zip(docs, expected_in(folder), strict=True):
        assert_as_stored(doc, folder, name)


def store(folder, names):
    folder.mkdir()
    trees, docs = list(read_treebank(TREEBANKS["de"]))[:4], {}
    for name in names:
        if name == "transformer":
            Path("encoder").mkdir()
            write_encoder(Path("encoder"), trees)
        Path("de.headrules").write_text("S left VP NP\nVP left NP\nNP left ART\n", "utf-8")
        if name == "projection":
            nlp = reciting("xx", UD)
            nlp.add_pipe("disco_parser")
        else:
            treebank = [projected(UD)] * 5 if name == "universal" else trees
            nlp = Recipe.of("xx", PIPELINES[name]).train(treebank)
            nlp.get_pipe("disco_parser").calibration = Calibration(0.6, 0.1, -0.5)
        if name == "behind":
            nlp.add_pipe("left_neighbours", first=True)
            nlp.get_pipe("disco_parser").learn_dependencies(nlp, trees)
        nlp.meta["spacy_version"] = ">=3.8"
        nlp.to_disk(folder / name)
        docs[name] = nlp(sentence_doc(nlp.vocab, WORDS))
    DocBin(docs=docs.values(), store_user_data=True).to_disk(folder / "docs.spacy")
    expected = {name: contents(doc) for name, doc in docs.items()}
    (folder / "expected.json").write_text(json.dumps(expected, indent=1) + "\n", "utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        store(HERE / sys.argv[1], sys.argv[2:])
