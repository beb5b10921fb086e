"""The size of a grammar, and what it costs to parse with it."""

from collections import Counter
from typing import Any

from .._util.tables import facts, table, to_text
from .grammar import Grammar
from .lcfrs import NONE


def describe(grammar: Grammar) -> dict[str, Any]:
    """A rule's parsing complexity is the sum of the fan-outs of its symbols (Gildea 2010)."""
    rules, lexicon = grammar.rules, grammar.lexicon
    yields = [rules.yields[pattern] for pattern in rules.pattern.tolist()]
    fan_outs = Counter(map(len, yields))
    complexities = Counter(len(parts) + sum(map(len, parts)) for parts in yields)
    return {
        "preset": grammar.settings.preset,
        "rules": len(rules),
        "unary_rules": int((rules.right == NONE).sum()),
        "fragments": len(grammar.fragments) if grammar.fragments is not None else None,
        "lexical_entries": len(lexicon.known.word),
        "rare_words": len(set(lexicon.rare.word)),
        "phrase_labels": len(grammar.labels),
        "phrase_symbols": len(rules.symbols) - rules.n_tags,
        "tags": len(set(rules.tags)),
        "tag_symbols": rules.n_tags,
        "fan_out": max(fan_outs),
        "parsing_complexity": max(complexities),
        "rules_by_fan_out": dict(sorted(fan_outs.items())),
        "rules_by_parsing_complexity": dict(sorted(complexities.items())),
    }


def report(description: dict[str, Any]) -> str:
    overview = {
        key.replace("fan_out", "fan-out").replace("_", " ").capitalize(): value
        for key, value in description.items()
        if isinstance(value, int | str)
    }
    return to_text(
        [
            facts(overview),
            table(["Fan-out", "Rules"], description["rules_by_fan_out"].items()),
            table(["Complexity", "Rules"], description["rules_by_parsing_complexity"].items()),
        ]
    )
