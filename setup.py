"""Compiles the Cython modules. Everything else is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Memoryviews and Cython's other helpers are compiled once, into this module.
RUNTIME = "spacy_disco._util.cython_runtime"
# The first line of a module whose loops gain from being vectorized. Cython's own `# distutils:`
# line would reach MSVC too, and the flags of this file would override it.
VECTORIZED = "# optimize: -O3"
EXTRA = os.environ.get("SPACY_DISCO_FLAGS", "").split()


def extension(name: str, source: Path) -> Extension:
    is_cpp = source.suffix == ".pyx"
    level = "-O2"
    if is_cpp and source.read_text("utf-8").startswith(VECTORIZED):
        level = "-O3"
    # No -march: the code that gains from vector instructions picks them at run time.
    flags = [level, "-g0", *["-std=c++17"] * is_cpp]
    return Extension(
        name,
        [str(source)],
        language="c++" if is_cpp else None,
        include_dirs=sorted({str(path.parent) for path in Path("spacy_disco").rglob("*.hpp")}),
        depends=[str(path) for path in source.parent.glob("native/*.hpp")],
        extra_compile_args=(["/O2", "/std:c++17"] if sys.platform == "win32" else flags) + EXTRA,
        extra_link_args=EXTRA,
    )


extensions = [
    extension(".".join(path.with_suffix("").parts), path)
    for path in sorted(Path("spacy_disco").rglob("*.pyx"))
]
directives = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
    "binding": False,
}
# Elsewhere, Cython's worker processes would run this file again.
workers = (os.cpu_count() or 1) if sys.platform == "linux" and sys.version_info < (3, 14) else 0
setup(
    ext_modules=cythonize(
        [*extensions, extension(RUNTIME, Path("cython_runtime.c"))],
        nthreads=workers,
        build_dir="build/cython",
        compiler_directives=directives,
        shared_utility_qualified_name=RUNTIME,
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
