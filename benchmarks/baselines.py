"""spaCy's own tagger and dependency parser on Alpino, and DOP behind that tagger.

python benchmarks/baselines.py [--model DIR] [--alpino DIR] [--epochs N]
"""

from pathlib import Path

import typer
from yardstick import ALPINO, MODEL, short_sentences, spacy_pipeline

from spacy_disco.evaluation import evaluate
from spacy_disco.evaluation.brackets import scored_positions
from spacy_disco.pipeline.batch import reparse
from spacy_disco.pipeline.corpus import sentence_doc
from spacy_disco.treebanks import standard_split
from spacy_disco.treebanks.schemes import detect_scheme
from spacy_disco.trees.dependencies import dependencies


def main(model: Path = MODEL, alpino: Path = ALPINO, epochs: int = 3) -> None:
    test = short_sentences(alpino, "test")
    nlp = spacy_pipeline(
        list(standard_split("alpino", alpino, "train")), ["tagger", "parser"], epochs
    )
    heads = detect_scheme(test).learn_heads(test)
    attached, labelled = [], []
    for tree, doc in zip(
        test, nlp.pipe(sentence_doc(nlp.vocab, t.words) for t in test), strict=True
    ):
        arcs = dependencies(heads.mark(tree.copy()))
        for index in scored_positions(tree):
            attached.append(doc[index].head.i == arcs[index].head)
            labelled.append(attached[-1] and doc[index].dep_ == arcs[index].label)
    uas, las = (100 * sum(hits) / len(hits) for hits in (attached, labelled))
    print(f"spaCy's parser after {epochs} epochs: UAS {uas:.1f}, LAS {las:.1f}")
    nlp.remove_pipe("parser")
    nlp.add_pipe("disco_parser", config={"grammar": str(model)})
    scores = evaluate(test, reparse(nlp, test))
    print(
        f"Behind spaCy's tagger, {scores['tag_accuracy']:.1f}% right: "
        f"F1 {scores['f1']:.1f}, discontinuous F1 {scores['disc_f1']:.1f}"
    )


if __name__ == "__main__":
    typer.run(main)
