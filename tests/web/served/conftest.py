"""Each test gets a corpus of its own, behind a real server on loopback."""

from importlib.util import find_spec
from itertools import islice
from threading import Thread

import pytest
from workbench_samples import need, sample_trees

from spacy_disco.pipeline.loading import save_pipeline
from spacy_disco.pipeline.training import Recipe
from spacy_disco.search.index import update_index
from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.store import Corpus, SourceFile
from spacy_disco.web import workbench as workbench_module
from spacy_disco.web.parser import SharedParser


@pytest.fixture(scope="session")
def small_pipeline(tmp_path_factory):
    need(all(map(find_spec, ["starlette", "uvicorn", "httpx"])), "the extra `web`, and httpx")
    folder = tmp_path_factory.mktemp("pipeline")
    trees = islice(read_treebank("starter:de"), 80)
    save_pipeline(Recipe.of("de", {"preset": "plcfrs"}).train(trees), folder)
    return str(folder)


@pytest.fixture(scope="session")
def small_parser(small_pipeline):
    return SharedParser(small_pipeline)


@pytest.fixture
def corpus(tmp_path):
    corpus = Corpus.create(tmp_path / "sample.corpus")
    corpus.add([SourceFile("sample.export", sample_trees())])
    update_index(corpus)
    return corpus


@pytest.fixture
def serve(small_parser, monkeypatch):
    """A function that starts a server for a corpus's path, and gives a client for it."""
    import httpx

    from spacy_disco.web.server import address_of, listen, make_app, make_server

    running = []

    def start(path, treebanks=(), known_as="127.0.0.1"):
        with monkeypatch.context() as patch:  # Loading the pipeline would be most of the time.
            patch.setattr(workbench_module, "SharedParser", lambda name: small_parser)
            workbench = workbench_module.Workbench(small_parser.name, path, treebanks)
        listener, server = listen("127.0.0.1", 0), make_server(make_app(workbench, known_as))
        client = httpx.Client(
            base_url=address_of(listener), trust_env=False, verify=False, timeout=60
        )
        running.append((client, server, Thread(target=server.run, args=[[listener]])))
        running[-1][-1].start()
        return client

    yield start
    for client, server, thread in running:
        client.close()
        server.should_exit = server.force_exit = True
        thread.join()


@pytest.fixture
def client(serve, corpus):
    return serve(corpus.path)
