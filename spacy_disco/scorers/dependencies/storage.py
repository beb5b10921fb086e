"""A scorer over dependencies as plain values and arrays."""

from typing import Any

import numpy as np
from pydantic import TypeAdapter

from ...grammars.parts import Part
from ...grammars.storage.validation import require_indices
from .scorer import DependencyScorer


def dependency_scorer_to_dict(scorer: DependencyScorer) -> dict[str, Any]:
    return {"parts": scorer.parts, "chains": scorer.chains, "weights": scorer.weights}


def dependency_scorer_from_dict(content: dict[str, Any]) -> DependencyScorer:
    """Check all that compiled code will trust, and raise a `ValueError` for what is wrong."""
    parts = TypeAdapter(list[Part]).validate_python(content["parts"])
    chains = TypeAdapter(list[list[int]]).validate_python(content["chains"])
    node_weights, first_pair, pair_chain, chain_weights = weights = content["weights"]
    n_rows, n_pairs = len(node_weights), len(chain_weights)
    require_indices(first_pair, n_rows + 1, 0, n_pairs + 1, "the dependency scorer's rows")
    require_indices(pair_chain, n_pairs, 0, len(chains), "the dependency scorer's pairs")
    if not (
        n_rows.bit_count() == 1
        and n_pairs
        and parts
        and all(0 <= part < len(parts) for chain in chains for part in chain)
        and all(_is_finite_vector(values) for values in (node_weights, chain_weights))
    ):
        raise ValueError("a wrong value in the dependency scorer")
    return DependencyScorer(parts, chains, weights)


def _is_finite_vector(values: np.ndarray) -> bool:
    return values.dtype == np.float32 and values.ndim == 1 and bool((abs(values) < 1e6).all())
