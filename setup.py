"""Compiles the Cython modules. Everything else is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# No -march: the one module that gains from vector instructions picks them at run time.
FLAGS = ["/O2", "/std:c++17"] if sys.platform == "win32" else ["-O3", "-g0", "-std=c++17"]
EXTRA_FLAGS = os.environ.get("SPACY_DISCO_FLAGS", "").split()

extensions = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [str(path)],
        language="c++",
        include_dirs=["spacy_disco/parsing"],
        extra_compile_args=FLAGS + EXTRA_FLAGS,
        extra_link_args=EXTRA_FLAGS,
    )
    for path in sorted(Path("spacy_disco").rglob("*.pyx"))
]
directives = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
}
# Elsewhere, Cython's worker processes would run this file again.
workers = (os.cpu_count() or 1) if sys.platform == "linux" and sys.version_info < (3, 14) else 0
setup(
    ext_modules=cythonize(
        extensions, nthreads=workers, build_dir="build/cython", compiler_directives=directives
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
