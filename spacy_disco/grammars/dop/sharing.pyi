import numpy as np
from numpy.typing import NDArray

from ..productions import Ints

def share_subtrees(
    preorder: Ints, ends: NDArray[np.int64], arity: Ints
) -> tuple[Ints, Ints, Ints, Ints]: ...
