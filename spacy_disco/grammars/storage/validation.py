"""Everything about a grammar that compiled code takes on trust."""

import numpy as np

from ...treebanks.schemes.labels import SCHEMES
from ...trees import ROOT
from ...trees.marks import Marks
from ..boundaries.logistic import SLOTS
from ..dop.fragments import SITE, FragmentGrammar
from ..dop.reduction import Reduction
from ..functions.classifier import Functions
from ..grammar import Grammar
from ..hybrid.tables import VARIABLE, Sdcp
from ..lcfrs import NONE, Lcfrs
from ..lexicon.lexicon import Entries, Lexicon
from ..lexicon.signatures import SIGNATURES


def validate(grammar: Grammar) -> None:
    """Raise a `ValueError` that names the first thing wrong."""
    _require(grammar.settings.scheme in SCHEMES, "the scheme")
    _validate_rules(grammar.rules)
    _validate_functions(grammar.functions)
    _validate_lexicon(grammar.lexicon, grammar.rules.n_tags)
    parts = grammar.settings.parts
    _require((grammar.fragments is not None) == (parts.dop == "fragments"), "the fragments")
    _require((grammar.reduction is not None) == (parts.dop == "reduction"), "the reduction")
    _require((grammar.sdcp is not None) == grammar.settings.is_hybrid, "the programs")
    is_split = any(symbol.marks.component is not None for symbol in grammar.rules.symbols)
    _require(not is_split or parts.rules == "split-trees", "a symbol")
    if grammar.reduction is not None:
        _validate_reduction(grammar.reduction, grammar.rules, grammar.lexicon)
    if grammar.fragments is not None:
        _validate_fragments(grammar.fragments, grammar.rules, grammar.lexicon)
    if grammar.sdcp is not None:
        _validate_sdcp(grammar.sdcp, grammar.rules)
    if grammar.boundaries is not None:
        weights = grammar.boundaries.weights
        _require(weights.dtype == np.int8 and weights.shape[1:] == (2 * SLOTS,), "the boundaries")
        _require(len(weights).bit_count() == 1, "the boundaries' rows")
        _require(len(grammar.boundaries.parts) < SLOTS, "the boundaries' parts")


def _require(holds: object, what: str) -> None:
    if not holds:
        raise ValueError(f"a wrong value in {what}")


def require_indices(values: np.ndarray, size: int, start: int, end: int, what: str) -> None:
    _require(values.dtype == np.int32 and values.shape == (size,), what)
    _require(size == 0 or (start <= values.min() and values.max() < end), what)


def require_numbers(values: np.ndarray, size: int, low: float, high: float, what: str) -> None:
    _require(values.dtype == np.float64 and values.shape == (size,), what)
    _require(size == 0 or (low <= values.min() and values.max() <= high), what)


def _validate_rules(rules: Lcfrs) -> None:
    size, n_symbols, n_tags = len(rules), len(rules.symbols), rules.n_tags
    _require(size and n_tags and all(s.is_tag for s in rules.symbols[:n_tags]), "the tags")
    _require(len(set(rules.symbols)) == n_symbols and rules.goal >= n_tags, "the symbols")
    _require(
        all(s.marks == Marks(s.marks.split, latent=s.marks.latent) for s in rules.symbols[:n_tags]),
        "a tag",
    )
    require_indices(rules.parent, size, n_tags, n_symbols, "the rules' parents")
    require_indices(rules.left, size, 0, n_symbols, "the rules' left children")
    require_indices(rules.right, size, NONE, n_symbols, "the rules' right children")
    require_indices(rules.pattern, size, 0, len(rules.yields), "the rules' yield functions")
    require_numbers(rules.count, size, 1e-100, 1e100, "the rules' counts")
    for parts in rules.yields:
        _require(all(parts) and parts[0][0] == 0, "a yield function")
        _require(all(step in (0, 1) for p in parts for step in p), "a yield")
    shapes = [
        (len(y), *(sum(part.count(child) for part in y) for child in (0, 1))) for y in rules.yields
    ]
    fan_out = np.array(
        [1 if m.component is not None else m.fan_out for _, m, _ in rules.symbols] + [0]
    )
    found = np.column_stack([fan_out[column] for column in (rules.parent, rules.left, rules.right)])
    _require((found == np.array(shapes)[rules.pattern]).all(), "the fan-outs of a rule")
    used = np.bincount(
        np.r_[rules.parent, rules.left, rules.right[rules.right >= 0]], minlength=n_symbols
    )
    _require((fan_out[:n_tags] == 1).all() and (fan_out[:-1] > 0).all(), "a fan-out")
    _require(used[n_tags:].all(), "the symbols")


def _are_strings(values: object) -> bool:
    return isinstance(values, list) and set(map(type, values)) <= {str}


def _validate_entries(entries: Entries, n_tags: int) -> None:
    _require(_are_strings(entries.word), "the lexicon's words")
    require_indices(entries.tag, len(entries.word), 0, n_tags, "the lexicon's tags")
    require_numbers(entries.counts, len(entries.word), 1e-100, 1e100, "the lexicon's counts")


def _validate_lexicon(lexicon: Lexicon, n_tags: int) -> None:
    _validate_entries(lexicon.known, n_tags)
    _validate_entries(lexicon.rare, n_tags)
    _require(len(lexicon.rare_signatures) == len(lexicon.rare.word), "the signatures")
    _require(_are_strings(lexicon.rare_signatures), "the signatures")
    _require(lexicon.signatures in SIGNATURES, "the signatures")
    require_numbers(
        lexicon.factors, len(lexicon.known.word), 1e-100, 1e100, "the lexicon's weights"
    )
    require_indices(lexicon.is_open, n_tags, 0, 2, "the open classes")
    _require(lexicon.is_open.any() and 0 <= lexicon.epsilon <= 1, "the smoothing")
    _require(np.bincount(lexicon.known.tag, minlength=n_tags).all(), "the lexicon's tags")


def _validate_fragments(fragments: FragmentGrammar, rules: Lcfrs, lexicon: Lexicon) -> None:
    size, n_productions = len(fragments.production), len(rules) + len(lexicon.known.tag)
    require_indices(fragments.production, size, 0, n_productions, "the fragments' productions")
    require_indices(fragments.count, size, 0, 2**31, "the fragments' counts")
    require_numbers(fragments.weight, size, 0, 1, "the fragments' weights")
    states = np.arange(size)
    is_bare = (fragments.left == SITE) & (fragments.right == SITE)
    _require(size >= n_productions and (is_bare == (states < n_productions)).all(), "the states")
    _require((fragments.production == states)[:n_productions].all(), "the first states")
    _require(fragments.production[n_productions:].max(initial=0) < len(rules), "the states")
    _require((fragments.weight[: len(rules)] > 0).all(), "the weights of the rules")
    label = np.r_[rules.parent, lexicon.known.tag][fragments.production]
    for children, expected in ((fragments.left, rules.left), (fragments.right, rules.right)):
        require_indices(children, size, SITE, size, "the fragments' children")
        real = children != SITE
        _require((children < states).all(), "the order of the states")
        _require((label[children[real]] == expected[fragments.production[real]]).all(), "a child")


def _validate_functions(functions: Functions) -> None:
    none, *labels = functions.labels
    _require(none is None and _are_strings(labels), "the functions")
    rows, columns = functions.weights.shape
    _require(functions.weights.dtype == np.float32 and columns == 1 + len(labels), "the functions")
    _require(rows.bit_count() == 1 and np.isfinite(functions.weights).all(), "the functions")


def _validate_reduction(reduction: Reduction, rules: Lcfrs, lexicon: Lexicon) -> None:
    size, n_entries = len(reduction.production), len(lexicon.known.tag)
    require_indices(reduction.production, size, 0, len(rules) + n_entries, "the subtrees")
    steps = np.diff(np.r_[-1, reduction.production, len(rules) + n_entries])
    _require(steps[0] == steps[-1] == 1 and np.isin(steps, (0, 1)).all(), "the subtrees' order")
    _require(np.count_nonzero(reduction.production >= len(rules)) == n_entries, "the subtrees")
    require_indices(reduction.count, size, 1, 2**31, "the subtrees' counts")
    for weights in (reduction.start, reduction.stop):
        require_numbers(weights, size, 1e-300, 1, "the subtrees' weights")
    label = np.r_[np.r_[rules.parent, lexicon.known.tag][reduction.production], NONE]
    for children, expected in ((reduction.left, rules.left), (reduction.right, rules.right)):
        require_indices(children, size, NONE, size, "the subtrees' children")
        expected = np.r_[expected, np.full(n_entries, NONE)][reduction.production]
        _require((label[children] == expected).all(), "a subtree's child")


def _validate_sdcp(sdcp: Sdcp, rules: Lcfrs) -> None:
    n_programs, n_steps = len(sdcp.first_step) - 1, len(sdcp.category)
    _require(_are_strings(sdcp.labels), "the labels")
    require_indices(sdcp.rank, len(rules.symbols), 1, 2**30, "the ranks")
    _require((sdcp.rank[: rules.n_tags] == 1).all() and sdcp.rank[rules.goal] == 1, "the ranks")
    require_indices(sdcp.program, len(rules), 0, n_programs, "the rules' programs")
    require_indices(sdcp.first_step, n_programs + 1, 0, n_steps + 1, "the programs")
    require_indices(sdcp.category, n_steps, VARIABLE, len(sdcp.labels), "the programs")
    require_indices(sdcp.number, n_steps, 0, 2**31, "the programs")
    taken, given = np.array([_signature(steps) for steps in sdcp.programs()])[sdcp.program].T
    last_steps = sdcp.category[sdcp.first_step[sdcp.program[rules.parent == rules.goal] + 1] - 1]
    _require((last_steps == sdcp.labels.index(ROOT)).all(), "the programs of the root")
    rank = np.append(sdcp.rank, 0)
    _require((taken == rank[rules.left] + rank[rules.right]).all(), "the ranks")
    _require((given == rank[rules.parent]).all(), "the ranks")


def _signature(steps: list[tuple[int, int]]) -> tuple[int, int]:
    """How many arguments a program takes, each of them once, and how many it gives."""
    depth = 0
    for category, number in steps:
        _require(category == VARIABLE or 1 <= number <= depth, "a program")
        depth += 1 if category == VARIABLE else 1 - number
    variables = sorted(number for category, number in steps if category == VARIABLE)
    _require(variables == list(range(len(variables))), "a program")
    return len(variables), depth
