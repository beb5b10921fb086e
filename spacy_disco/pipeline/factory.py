"""What a spaCy config can name."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, cast

from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.training import Example
from spacy.util import registry
from thinc.api import Model

__all__ = [
    "make_batcher",
    "make_bilstm_encoder",
    "make_calibrator",
    "make_corpus_reader",
    "make_learn_rates",
    "make_parser",
    "make_scorer",
    "make_sentence_encoder",
    "make_span_scorer",
    "make_tokenizer_adapter",
    "make_transformer_encoder",
]


@Language.factory(
    "disco_parser",
    assigns=[
        "doc._.constituents",
        "doc._.trees",
        "doc._.dependencies",
        "span._.tree",
        "token._.constituent",
        "token.is_sent_start",
        "doc.sents",
    ],
    requires=[],
    default_config={
        "grammar": None,
        "model": None,
        "tags": "auto",
        "dependencies": "auto",
        "objective": None,
        "threshold": None,
        "n_best": None,
        "max_length": None,
        "search": {},
        "n_threads": 1,
        "set_heads": False,
        "set_tags": False,
        "constraints": None,
        "benepar_names": True,
        "continuous": False,
        "bfloat16": False,
        "scheme": "auto",
        "scorer": {"@scorers": "spacy_disco.scorer.v1"},
    },
    default_score_weights={
        "const_f": 1.0,
        "const_p": 0.0,
        "const_r": 0.0,
        "const_disc_f": 0.0,
        "const_exact": 0.0,
        "const_per_type": None,
    },
)
def make_parser(
    nlp: Language,
    name: str,
    grammar: str | None,
    model: Model | None,
    tags: str,
    objective: str | None,
    threshold: float | None,
    n_best: int | None,
    max_length: int | None,
    search: dict[str, Any],
    n_threads: int,
    set_heads: bool,
    scorer: Callable | None,
    dependencies: str = "auto",
    set_tags: bool = False,
    constraints: str | None = None,
    benepar_names: bool = True,
    continuous: bool = False,
    bfloat16: bool = False,
    scheme: str = "auto",
) -> Pipe:
    from .component import DiscoParser

    return DiscoParser(
        nlp.vocab,
        name,
        lang=nlp.lang or "xx",
        nlp=nlp,
        grammar=grammar,
        model=model,
        objective=objective,
        threshold=threshold,
        n_best=n_best,
        max_length=max_length,
        search=search,
        tags=tags,
        dependencies=dependencies,
        n_threads=n_threads,
        set_heads=set_heads,
        set_tags=set_tags,
        constraints=constraints,
        benepar_names=benepar_names,
        continuous=continuous,
        bfloat16=bfloat16,
        scheme=scheme,
        scorer=scorer,
    )


@registry.scorers("spacy_disco.scorer.v1")
def make_scorer() -> Callable[..., dict[str, Any]]:
    from .metrics import score_constituents

    return score_constituents


@registry.readers("spacy_disco.Corpus.v1")
def make_corpus_reader(
    path: Path | None,
    max_length: int = 0,
    limit: int = 0,
    gold_tags: bool = False,
    reattach: str | list[str] = "all",
) -> Callable[[Language], Iterable[Example]]:
    """Read a treebank in any format, or a `.spacy` corpus, as one example a sentence."""
    from ..treebanks.schemes.traces import trace_types
    from .corpus import TreebankCorpus

    return TreebankCorpus(path, max_length, limit, gold_tags, trace_types(reattach))


@registry.callbacks("spacy_disco.adapt_tokenizer.v1")
def make_tokenizer_adapter(path: Path | None) -> Callable[[Language], Language]:
    """For `initialize.before_init`: have the tokenizer cut words as this treebank does."""
    from .corpus import read_corpus
    from .training.tokenization import adapt_tokenizer, warn_of_characters

    def adapt(nlp: Language) -> Language:
        warn_of_characters(nlp, (tree.words for tree in read_corpus(path)))
        adapt_tokenizer(nlp, (tree.words for tree in read_corpus(path)))
        return nlp

    return adapt


@registry.callbacks("spacy_disco.calibrate.v1")
def make_calibrator(path: Path | None) -> Callable[[Language], Language]:
    """For `training.before_to_disk`: fit the phrases' confidence to this held-out treebank."""
    from .corpus import read_corpus
    from .training.calibrating import calibrate

    def fit(nlp: Language) -> Language:
        calibrate(nlp, list(read_corpus(path, reattach=())))
        return nlp

    return fit


@registry.batchers("spacy_disco.batches.v1")
def make_batcher(batch_size: int) -> Callable[[Iterable[Example]], Iterable[list[Example]]]:
    """For `training.batcher`: the batches of `spacy-disco train`."""
    from .training.schedule import Schedule

    return Schedule.of({"batch_size": batch_size}).batches


@registry.schedules("spacy_disco.learn_rates.v1")
def make_learn_rates(
    path: Path | None, learn_rate: float, epochs: int, batch_size: int
) -> Iterator[float]:
    """For `training.optimizer.learn_rate`: the rates of `spacy-disco train` on this treebank."""
    from .corpus import read_corpus
    from .training.schedule import Schedule

    schedule = Schedule.of({"learn_rate": learn_rate, "epochs": epochs, "batch_size": batch_size})
    return schedule.learn_rates(sum(1 for _ in read_corpus(path)))


@registry.architectures("spacy_disco.SpanScorer.v1")
def make_span_scorer(
    tok2vec: Model, hidden_width: int = 160, product_width: int = 0, signal_width: int = 0
) -> Model:
    """The `model` of `disco_parser`, over any of spaCy's encoders or listeners."""
    from ..scorers.network.scorer import SpanScorer

    return SpanScorer(tok2vec, hidden_width, product_width, signal_width)


@registry.architectures("spacy_disco.SentenceEncoder.v1")
def make_sentence_encoder(
    width: int = 192, depth: int = 3, embed_width: int = 128, static_vectors: bool = False
) -> Model:
    """A `tok2vec`: vectors for words and affixes, and BiLSTMs over each sentence."""
    from ..scorers.network.layers.encoder import SentenceEncoder

    return SentenceEncoder(width, depth, embed_width, static_vectors)


@registry.architectures("spacy_disco.TransformerEncoder.v1")
def make_transformer_encoder(
    encoder: str,
    encoder_layers: int | None = None,
    freeze: str = "words",
    encoder_rate_factor: float | None = 0.1,
    width: int = 384,
    depth: int = 1,
) -> Model:
    """A `tok2vec`: a pretrained Hugging Face encoder, and BiLSTMs over its word vectors.

    With `None` as the `encoder_rate_factor`, a wider encoder learns more slowly.
    """
    from ..scorers.network.transformer.encoder import Freeze, TransformerEncoder

    frozen = cast(Freeze, freeze)
    return TransformerEncoder(encoder, encoder_layers, frozen, encoder_rate_factor, width, depth)


@registry.architectures("spacy_disco.BiLSTMEncoder.v1")
def make_bilstm_encoder(width: int, depth: int = 3) -> Model:
    """Those BiLSTMs as the `encode` of `spacy.Tok2Vec.v2`, for use with static vectors."""
    from ..scorers.network.layers.encoder import BiLSTMEncoder

    return BiLSTMEncoder(width, depth)
