"""How the time of hybrid grammars grows with the length of a sentence.

python benchmarks/hybrid.py [--alpino DIR]
"""

import statistics
from functools import partial
from pathlib import Path

import numpy as np
import typer
from spacy.language import Language
from yardstick import ALPINO, of_length, print_table, seconds, side_by_side, yardstick

from spacy_disco import Tree
from spacy_disco.pipeline.corpus import sentence_doc
from spacy_disco.pipeline.loading import parser_of
from spacy_disco.pipeline.training.recipe import Recipe
from spacy_disco.treebanks import standard_split

FINITE_STATE_LENGTHS = (25, 50, 100, 250, 500, 1000)
# The settings, and the lengths to try.
GRAMMARS = {
    "left-branching": (["partitioning=left-branching", "labelling=child"], FINITE_STATE_LENGTHS),
    "right-branching": (["partitioning=right-branching", "labelling=child"], FINITE_STATE_LENGTHS),
    "the default, k=1": ([], (25, 50, 100)),
}
WORDS = 10_000
"""At each length, so that all have much the same text."""


def by_length(nlp: Language, lengths: tuple[int, ...], unseen: list[Tree]) -> list[str]:
    """Microseconds a token, the power of the length that the time follows, and the whole parses."""
    sentences = {str(n): of_length(n, unseen, WORDS // n) for n in lengths}
    # This also fills the cache of words, which would else favour the lengths that come last.
    docs = nlp.pipe(sentence_doc(nlp.vocab, words) for some in sentences.values() for words in some)
    whole = statistics.mean(doc._.trees[0].status == "full" for doc in docs)
    timers = {name: partial(seconds, nlp, some) for name, some in sentences.items()}
    per_token = np.array([times.median for times in side_by_side(timers).values()]) / WORDS
    power = np.polyfit(np.log(lengths), np.log(per_token * lengths), 1)[0]
    cells = [f"{1e6 * time:.0f}" for time in per_token]
    return [
        *cells,
        *[""] * (len(FINITE_STATE_LENGTHS) - len(cells)),
        f"{power:.2f}",
        f"{whole:.0%}",
    ]


def with_new_words(nlp: Language, sentences: list[Tree]) -> float:
    component = parser_of(nlp)
    component.grammar = component.grammar  # This makes a new parser, with an empty cache.
    nlp("Zo begint het")
    return seconds(nlp, sentences)


def main(alpino: Path = ALPINO) -> None:
    train, dev, test = (list(standard_split("alpino", alpino, p)) for p in ("train", "dev", "test"))
    short, theirs, rows = [tree for tree in test if len(tree) <= 40], yardstick(alpino), []
    for name, (settings, lengths) in GRAMMARS.items():
        nlp = Recipe.of("nl", ["preset=hybrid", *settings]).train(train)
        cells = by_length(nlp, lengths, dev + test)
        times = side_by_side(
            {
                "theirs": partial(seconds, theirs, short),
                "ours": partial(with_new_words, nlp, short),
            }
        )
        rows.append((name, *cells, times["theirs"] / times["ours"]))
    print_table(
        (
            "Microseconds a token, at",
            *FINITE_STATE_LENGTHS,
            "Power",
            "Whole",
            "Times the yardstick",
        ),
        *rows,
    )


if __name__ == "__main__":
    typer.run(main)
