import numpy as np
from numpy.typing import NDArray

from ..productions import Corpus, Floats, Ints
from .fragments import FragmentGrammar

def expect_subcategories(
    corpus: Corpus,
    bounds: Ints,
    shapes: Ints,
    offsets: NDArray[np.int64],
    weights: Floats,
    vectors: Floats | None = None,
) -> tuple[float, Floats]: ...
def expect_fragments(
    corpus: Corpus, fragments: FragmentGrammar, weights: Floats, nodes: Ints, states: Ints
) -> tuple[float, Floats]: ...
