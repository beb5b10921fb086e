from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

class Weights(NamedTuple):
    codes: np.ndarray
    first: np.ndarray
    second: np.ndarray
    bias: np.ndarray

class Examples:
    def __len__(self) -> int: ...

class Perceptron:
    n_classes: int
    def __init__(self, weights: Weights) -> None: ...

def fit(
    describe: Callable[[int], Examples],
    answers: Sequence[np.ndarray],
    n_classes: int,
    epochs: int,
    least_count: int,
) -> Weights: ...
