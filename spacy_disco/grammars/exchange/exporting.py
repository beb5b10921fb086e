"""Writing a grammar as a folder of text files."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from ..._util.atomic import atomic_folder
from ...errors import ModelError
from ...treebanks.io.output import write_text
from ..approximation import split_pcfg
from ..dop.fragments import SITE, FragmentGrammar
from ..dop.listing import format_fragment
from ..grammar import Grammar
from ..lcfrs import Lcfrs
from ..productions import Production
from .extras import Extras
from .flattening import FlatGrammar
from .fragment_files import write_fragments
from .labels import write_label
from .records import Entry, Rule
from .rule_files import write_bitpar_rules, write_discodop_rules, write_lexicon

RULES, LEXICON, FRAGMENTS = "rules.txt", "lexicon.txt", "fragments.txt"
BACKTRANSFORM, EXTRAS = "backtransform.txt", "extras.json"

_RULE_WRITERS = {"bitpar": write_bitpar_rules, "disco-dop": write_discodop_rules}


def export_grammar(grammar: Grammar, folder: Path, format: str) -> list[str]:
    """Write in the format `bitpar`, `disco-dop` or `fragments`. Returns the files' names."""
    if grammar.reduction is not None:
        raise ModelError("A grammar of all fragments cannot be exported. Train a double-dop.")
    if grammar.sdcp is not None:
        raise ModelError(
            "A hybrid grammar cannot be exported: these formats have no place for the part of a "
            "rule that builds the tree."
        )
    _check_output(folder)
    rules = grammar.rules
    if grammar.settings.parts.rules == "split-rules":
        rules = split_pcfg(rules).pcfg
    if format == "bitpar" and any(len(yields) > 1 for yields in rules.yields):
        raise ModelError(
            "BitPar's format cannot hold discontinuous rules. Export to disco-dop, or train "
            "with the preset split-pcfg or split-2dop."
        )
    names = _names(rules)
    files = _files(grammar, rules, names, format)
    files[EXTRAS] = [Extras.of(grammar, names).model_dump_json(), "\n"]
    with atomic_folder(folder) as new:
        for name, lines in files.items():
            write_text(lines, new / name)
    return list(files)


def _names(rules: Lcfrs) -> list[str]:
    """A phrase that has the label of a tag is marked, or a reader would pool their weights."""
    names = [write_label(symbol) for symbol in rules.symbols]
    tags = set(names[: rules.n_tags])
    return names[: rules.n_tags] + [f"{n}^<>" if n in tags else n for n in names[rules.n_tags :]]


def _files(
    grammar: Grammar, rules: Lcfrs, names: Sequence[str], format: str
) -> dict[str, Iterable[str]]:
    words, tags, counts = grammar.lexicon.known
    lexical = [Production(tag, (), (), w) for w, tag in zip(words, tags.tolist(), strict=True)]
    word_weights = (counts * grammar.lexicon.factors).tolist()
    entries = [Entry(w, names[t], n) for w, t, n in zip(words, tags, word_weights, strict=True)]
    productions = rules.rules()
    counted = zip(productions, rules.count.tolist(), strict=True)
    if grammar.fragments is None and format != "fragments":
        named = (
            Rule(names[rule.parent], tuple(names[c] for c in rule.children), rule.yields, count)
            for rule, count in counted
        )
        return {RULES: _RULE_WRITERS[format](named), LEXICON: write_lexicon(entries)}

    productions = productions + lexical
    weighted: Iterator[tuple[list[int], float]]
    if grammar.fragments is None:
        weighted = (([n, *[SITE] * len(p.children)], c) for n, (p, c) in enumerate(counted))
    else:
        weighted = _weighted_fragments(grammar.fragments, productions)
    fragments = [(format_fragment(nodes, productions, names), w) for nodes, w in weighted]
    if format == "fragments":
        numbered = enumerate(word_weights, len(rules))
        fragments += [(format_fragment([n], productions, names), w) for n, w in numbered]
        return {FRAGMENTS: write_fragments(fragments)}
    flat = FlatGrammar(fragments)
    return {
        RULES: _RULE_WRITERS[format](flat.rules),
        LEXICON: write_lexicon(entries + flat.entries),
        BACKTRANSFORM: flat.backtransform(),
    }


def _weighted_fragments(
    fragments: FragmentGrammar, productions: Sequence[Production]
) -> Iterator[tuple[list[int], float]]:
    """Each phrasal fragment in preorder, with its count if its weight is a relative frequency."""
    top = np.array([rule.parent for rule in productions])[fragments.production]
    totals = np.bincount(top, fragments.count)[top]
    are_counts = totals.all() and np.allclose(fragments.weight * totals, fragments.count, 1e-12, 0)
    weights = fragments.count if are_counts else fragments.weight
    production = fragments.production.tolist()
    children = np.column_stack((fragments.left, fragments.right)).tolist()
    for root in np.flatnonzero(weights).tolist():
        if not productions[production[root]].children:
            continue
        preorder, stack = [], [root]
        while stack:
            state = stack.pop()
            preorder.append(SITE if state == SITE else production[state])
            if state != SITE:
                stack += reversed(children[state][: len(productions[production[state]].children)])
        yield preorder, float(weights[root])


def _check_output(folder: Path) -> None:
    own = {RULES, LEXICON, FRAGMENTS, BACKTRANSFORM, EXTRAS}
    held = {path.name for path in folder.iterdir()} if folder.is_dir() else set()
    # Without its extras, a folder may hold a grammar that someone wrote by hand.
    if folder.is_file() or (held and not (EXTRAS in held and held <= own)):
        raise ModelError(f"{folder} exists and is not an export. Choose a new or empty folder.")
