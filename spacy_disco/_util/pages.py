"""Memory for large tables that are read at random.

With the usual small pages, most such reads first have to look up where their page is.
"""

import numpy as np

_HUGE_PAGE, _CACHE_LINE = 2 << 20, 64


def table_bytes(size: int) -> np.ndarray:
    """Uninitialized, and aligned for the huge pages that NumPy asks Linux for."""
    alignment = _HUGE_PAGE if size >= _HUGE_PAGE else _CACHE_LINE
    memory = np.empty(size + alignment, np.uint8)
    start = -memory.ctypes.data % alignment
    return memory[start : start + size]


def as_table(array: np.ndarray) -> np.ndarray:
    """The array in such memory. A small one stays where it is."""
    if array.nbytes < _HUGE_PAGE:
        return array
    table = table_bytes(array.nbytes).view(array.dtype).reshape(array.shape)
    table[...] = array
    return table
