"""A grammar as plain values and arrays.

These are what was counted or estimated, and nothing that depends on how the engine works: its
tables are rebuilt on loading, so they can change without a new format.
"""

from dataclasses import asdict, fields
from typing import Any

from pydantic import TypeAdapter

from ...errors import ModelError, SettingsError
from ...trees.heads import HeadRules
from ...trees.marks import Marks
from ..boundaries.model import Boundaries
from ..dop.fragments import FragmentGrammar
from ..dop.reduction import Reduction
from ..functions.classifier import Functions
from ..grammar import Grammar
from ..hybrid.tables import Sdcp
from ..lcfrs import Lcfrs
from ..lexicon.lexicon import Entries, Lexicon
from ..parts import Part
from ..productions import Symbol, Yield
from ..settings import GrammarSettings
from .validation import validate


def grammar_to_dict(grammar: Grammar) -> dict[str, Any]:
    symbols = [(s.label, _changed_marks(s.marks), s.is_tag) for s in grammar.rules.symbols]
    # A release without this setting refuses a model that has it, and so cannot misread its rules.
    unset = {"head_rules"} if grammar.settings.head_rules is None else None
    return {
        "settings": grammar.settings.model_dump(exclude=unset),
        "heads": asdict(grammar.heads),
        "rules": _fields(grammar.rules) | {"symbols": symbols},
        "lexicon": _fields(grammar.lexicon),
        "fragments": grammar.fragments and _fields(grammar.fragments),
        "reduction": grammar.reduction and _fields(grammar.reduction),
        "functions": _fields(grammar.functions),
        "sdcp": grammar.sdcp and _fields(grammar.sdcp),
        "boundaries": grammar.boundaries and _fields(grammar.boundaries),
    }


def grammar_from_dict(content: dict[str, Any], name: str) -> Grammar:
    """Rebuild a grammar, and check all that compiled code will trust."""
    try:
        rules, lexicon = content["rules"], content["lexicon"]
        rules["symbols"] = TypeAdapter(list[Symbol]).validate_python(rules["symbols"])
        rules["yields"] = TypeAdapter(list[Yield]).validate_python(rules["yields"])
        for key in ("known", "rare"):
            lexicon[key] = Entries(*lexicon[key])
        sdcp = content.get("sdcp")  # Format 1 has no hybrid grammars.
        if boundaries := content.get("boundaries"):  # These came with format 3.
            boundaries["parts"] = TypeAdapter(list[Part]).validate_python(boundaries["parts"])
        grammar = Grammar(
            GrammarSettings.of(content["settings"]),
            TypeAdapter(HeadRules).validate_python(content["heads"]),
            Lcfrs(**rules),
            Lexicon(**lexicon),
            content["fragments"] and FragmentGrammar(**content["fragments"]),
            Functions(**content["functions"]),
            content["reduction"] and Reduction(**content["reduction"]),
            sdcp and Sdcp(**sdcp),
            Boundaries(**boundaries) if boundaries else None,
        )
        validate(grammar)
    except SettingsError as error:
        raise ModelError(f"{name} is damaged, or from a newer spacy-disco. {error}") from None
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError) as error:
        cause = str(error).splitlines()[0]
        raise ModelError(f"{name} is damaged ({cause}). Train it again.") from None
    return grammar


def _fields(instance: Any) -> dict[str, Any]:
    return {field.name: getattr(instance, field.name) for field in fields(instance)}


def _changed_marks(marks: Marks) -> dict[str, Any]:
    return {k: v for k, v in marks._asdict().items() if v != Marks._field_defaults[k]}
