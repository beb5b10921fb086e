"""A pipeline around a grammar that was not trained in it."""

from collections.abc import Iterable, Mapping
from typing import Any

from spacy.language import Language

from ..grammars.grammar import Grammar
from .corpus import blank
from .pipelines import FACTORY, component_config, parse_assignments, parser_of
from .tokenization import adapt_tokenizer


def pipeline_of(
    grammar: Grammar, lang: str, defaults: Mapping[str, Any], assignments: Iterable[str]
) -> Language:
    """The user's `assignments` override the `defaults` of the parser's settings."""
    nlp = blank(lang)
    nlp.add_pipe(FACTORY, config=component_config({**defaults, **parse_assignments(assignments)}))
    nlp.meta["name"] = "disco_imported"
    parser_of(nlp).grammar = grammar
    adapt_tokenizer(nlp, ([word] for word in grammar.lexicon.known.word))
    return nlp
