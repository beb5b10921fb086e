"""Make the models that ship with the package, from the starter treebanks alone.

    python training/build_starters.py de_core_news_sm de_core_news_md
    python training/build_starters.py en_core_web_sm en_core_web_md
    python training/build_starters.py nl_core_news_sm

The pipelines parse the starter's sentences. From their dependencies, mistakes and all, the scorer
learns what the relations of their scheme mean. Run this after any change to a starter.
"""

import gzip
import random
import sys
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from spacy.language import Language

from spacy_disco.grammars.grammar import Grammar
from spacy_disco.pipeline.calibration import Calibration
from spacy_disco.pipeline.inputs.upstream import Upstream
from spacy_disco.pipeline.loading import open_pipeline, parser_of
from spacy_disco.pipeline.model import ParserModel
from spacy_disco.pipeline.settings import SearchConfig
from spacy_disco.pipeline.starters import learn_from_starter, starter_file, starter_trees
from spacy_disco.pipeline.storage import model_to_bytes
from spacy_disco.pipeline.training.calibrating import calibrate
from spacy_disco.scorers.base import Dependencies
from spacy_disco.trees import Tree

HELD_OUT_ONE_IN = 4
SLIP_RATE = 0.2
REAL_TEXT_SHIFT = -0.5
"""In log odds. A starter's held-out sentences are easier than those of real treebanks."""
WEIGHT_STEP = 1 / 16
"""Rounding the function classifier's weights to this costs nothing, and makes the file small."""


def with_slips(parse: Dependencies, generator: random.Random) -> Dependencies:
    """Hang some fronted words from the root. Parsers do so more on real text than on a starter."""
    root = next((place for place, head in enumerate(parse.heads) if head == place), 0)
    heads = list(parse.heads)
    for place in range(root):
        if heads[place] > root and generator.random() < SLIP_RATE:
            heads[place] = root
    return parse._replace(heads=heads)


def train(trees: Sequence[Tree], upstreams: Sequence[Upstream]) -> ParserModel:
    grammar = Grammar.train(trees)
    rounded = np.rint(grammar.functions.weights / WEIGHT_STEP) * np.float32(WEIGHT_STEP) + 0.0
    grammar = replace(grammar, functions=replace(grammar.functions, weights=rounded))
    examples = [example for upstream in upstreams for example in upstream.examples(trees)]
    generator = random.Random(0)
    examples = [(tree, with_slips(parse, generator)) for tree, parse in examples]
    learned = learn_from_starter(grammar, examples, trees)
    if learned is None:
        raise SystemExit("These pipelines give no dependencies.")
    relations = learned.relations.union(*(upstream.relations for upstream in upstreams))
    learned = replace(learned, relations=relations)
    return ParserModel(grammar, dependency_models=(learned,), is_starter=True)


def find_calibration(
    trees: Sequence[Tree], upstreams: Sequence[Upstream], nlp: Language
) -> Calibration | None:
    """Fitted on trees that a model from the other trees has not seen."""
    kept = [tree for number, tree in enumerate(trees) if number % HELD_OUT_ONE_IN]
    with nlp.select_pipes(disable=nlp.pipe_names):
        nlp.add_pipe("disco_parser")
    parser = parser_of(nlp)
    parser.from_bytes(to_bytes(train(kept, upstreams)))
    calibrate(nlp, trees[::HELD_OUT_ONE_IN])
    fitted = parser.calibration
    return fitted and fitted._replace(bias=fitted.bias + REAL_TEXT_SHIFT)


def to_bytes(model: ParserModel) -> bytes:
    return model_to_bytes(model, SearchConfig({}, {}))


def main(names: Sequence[str]) -> None:
    pipelines = [open_pipeline(name) for name in names]
    upstreams = [Upstream.before(None, nlp) for nlp in pipelines]
    lang = pipelines[0].lang or "xx"
    trees = starter_trees(lang)
    calibration = find_calibration(trees, upstreams, pipelines[0])
    model = replace(train(trees, upstreams), calibration=calibration)
    file = starter_file(lang)
    file.write_bytes(gzip.compress(to_bytes(model), mtime=0))
    print(f"{file}: {file.stat().st_size / 1e6:.1f} MB, {calibration}")


if __name__ == "__main__":
    main(sys.argv[1:])
