import sys

import pytest

from spacy_disco.cli.serve import serve
from spacy_disco.errors import DiscoError


def test_another_address_than_loopback_gets_a_warning(small_pipeline, monkeypatch):
    def refuse(host, port):
        raise DiscoError(f"stopped before listening on {host}")

    monkeypatch.setattr("spacy_disco.web.server.listen", refuse)
    with pytest.warns(UserWarning, match="no login"), pytest.raises(DiscoError, match="stopped"):
        serve(small_pipeline, host="0.0.0.0")


def test_a_port_that_is_taken_is_an_error_only_if_it_was_asked_for(small_pipeline, monkeypatch):
    from spacy_disco.web import server

    with server.listen("127.0.0.1", 0) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(DiscoError, match=f"port {port} is in use"):
            serve(small_pipeline, port=port)
        monkeypatch.setattr(server, "USUAL_PORT", port)
        with server.listen("127.0.0.1", None) as free:
            assert free.getsockname()[1] > port


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    with pytest.raises(DiscoError, match="pip install starlette uvicorn"):
        serve("any")
