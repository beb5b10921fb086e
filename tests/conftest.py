import gc
import os
import tarfile
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# By default the collector walks all of spaCy and the fixtures for every few trees that are read.
gc.set_threshold(50_000)
# Many containers set this. Each process that a test starts would compile the whole package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@pytest.fixture(scope="session")
def shared():
    """The folder of real treebanks and reference output, which is not part of the project."""
    for folder in (os.environ.get("SPACY_DISCO_DATA"), Path(__file__).parents[2] / "shared"):
        if folder and (Path(folder) / "data").is_dir():
            return Path(folder)
    pytest.skip("needs the real treebanks in $SPACY_DISCO_DATA or ../shared")


@pytest.fixture(scope="session")
def unpacked(shared, tmp_path_factory):
    """A function from the name of a real treebank to its folder."""
    assets = tmp_path_factory.mktemp("assets")

    def unpack(name):
        if not (assets / name).exists():
            with tarfile.open(shared / "data" / f"{name}.tar.gz") as archive:
                archive.extraction_filter = getattr(tarfile, "data_filter", None)
                archive.extractall(assets / name)
        return assets / name

    return unpack


def _installed(pipeline):
    if not find_spec(pipeline):
        pytest.skip(f"needs `python -m spacy download {pipeline}`")
    return pipeline


@pytest.fixture(scope="session")
def english_pipeline():
    """The name of spaCy's small English pipeline."""
    return _installed("en_core_web_sm")


@pytest.fixture(scope="session")
def german_pipeline():
    """The name of spaCy's small German pipeline."""
    return _installed("de_core_news_sm")
