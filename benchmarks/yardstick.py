"""The yardstick: spaCy's own CPU pipeline, and a fair way to time two pipelines side by side."""

import random
import statistics
import time
from collections.abc import Callable, Sequence

from spacy.cli.init_config import init_config
from spacy.language import Language
from spacy.training import Example
from spacy.util import fix_random_seed, load_model_from_config, minibatch

from spacy_disco.pipeline.corpus import sentence_doc
from spacy_disco.treebanks.schemes import detect_scheme
from spacy_disco.trees import Tree
from spacy_disco.trees.dependencies import dependencies


def dependency_examples(nlp: Language, trees: Sequence[Tree]) -> list[Example]:
    """The trees as tags and dependencies, for spaCy's own components."""
    heads = detect_scheme(trees).learn_heads(trees)
    examples = []
    for tree in trees:
        arcs = dependencies(heads.mark(tree.copy()))
        gold = {"tags": tree.tags, "heads": [a.head for a in arcs], "deps": [a.label for a in arcs]}
        examples.append(Example.from_dict(sentence_doc(nlp.vocab, tree.words), gold))
    return examples


def spacy_pipeline(trees: Sequence[Tree], pipeline: Sequence[str], epochs: int = 1) -> Language:
    """What `spacy init config --optimize efficiency` gives, trained on the trees."""
    fix_random_seed(0)
    config = init_config(lang="nl", pipeline=list(pipeline), optimize="efficiency", silent=True)
    nlp = load_model_from_config(config, auto_fill=True)
    examples = dependency_examples(nlp, trees)
    optimizer = nlp.initialize(lambda: examples)
    for _ in range(epochs):
        random.shuffle(examples)
        for batch in minibatch(examples, 32):
            nlp.update(batch, sgd=optimizer, drop=0.1)
    return nlp


def yardstick(trees: Sequence[Tree]) -> Language:
    """A tagger and a parser after a few updates, which is enough to time them."""
    return spacy_pipeline(trees[:: max(len(trees) // 320, 1)], ["tagger", "parser"])


def seconds(nlp: Language, trees: Sequence[Tree]) -> float:
    """The time of `nlp.pipe` over the sentences."""
    docs = [sentence_doc(nlp.vocab, tree.words) for tree in trees]
    start = time.perf_counter()
    for _ in nlp.pipe(docs):
        pass
    return time.perf_counter() - start


def side_by_side(timers: dict[str, Callable[[], float]], rounds: int = 5) -> dict[str, float]:
    """The median of each timer. They take turns, so that a busy moment hits all alike."""
    times = [{name: timer() for name, timer in timers.items()} for _ in range(rounds)]
    return {name: statistics.median(row[name] for row in times) for name in timers}
