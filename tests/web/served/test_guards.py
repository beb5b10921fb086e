import pytest

ACCEPT = {"number": 1, "revision": 0, "action": "accepted"}


def accepted(client):
    return client.get("/api/state").json()["counts"]["accepted"]


def test_only_loopback_is_a_known_host(client):
    def status(host):
        return client.get("/api/state", headers={"Host": host}).status_code

    assert set(map(status, ["localhost:9000", "127.0.0.1", "[::1]:8642", "LOCALHOST"])) == {200}
    foreign = ["foreign.example", "localhost.foreign.example", "192.0.2.1", "[", ""]
    assert set(map(status, foreign)) == {400}
    assert client.get("/", headers={"Host": "foreign.example"}).status_code == 400


def test_a_server_that_is_open_to_a_network_still_refuses_foreign_names(serve, corpus):
    client = serve(corpus.path, known_as="desk.example")
    hosts = ["desk.example:8642", "192.0.2.1:8642", "foreign.example"]
    statuses = [client.get("/", headers={"Host": host}).status_code for host in hosts]
    assert statuses == [200, 200, 400]


def test_another_origin_changes_nothing(client):
    for headers in (
        {"Origin": "https://foreign.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "same-site"},
    ):
        assert client.post("/api/step", json=ACCEPT, headers=headers).status_code == 403
        assert client.post("/parse", json={"text": "Ja"}, headers=headers).status_code == 403
        assert client.get("/api/state", headers=headers).status_code == 403
    assert accepted(client) == 0
    own = {"Origin": str(client.base_url).rstrip("/"), "Sec-Fetch-Site": "same-origin"}
    assert client.post("/api/step", json=ACCEPT, headers=own).status_code == 200
    assert accepted(client) == 1


def test_a_link_from_elsewhere_opens_the_page_under_a_strict_policy(client):
    response = client.get("/search?q=NP", headers={"Sec-Fetch-Site": "cross-site"})
    assert response.status_code == 200
    policy = response.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy
    assert client.get("/nowhere").headers["Content-Security-Policy"] == policy


@pytest.mark.parametrize(("path", "limit"), [("/parse", 10**6), ("/api/texts?name=a", 10**7)])
def test_a_request_has_a_size_limit_whether_it_declares_its_size_or_not(client, path, limit):
    body = b" " * (limit + 1)
    for content in (body, iter([body])):
        response = client.post(path, content=content)
        assert response.status_code == 413
        assert f"{limit:,} bytes" in response.json()["error"]


def test_no_route_reaches_a_file(client, tmp_path):
    assert client.get("/static/%2e%2e/server.py").status_code == 404
    assert client.post("/api/retrain", json={"treebank": str(tmp_path)}).status_code == 400
    export = client.get("/api/export", params={"format": "../x", "accepted": False})
    assert "There is no format" in export.json()["error"]
