import pytest
from workbench_samples import EXPORT, finished

from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.store import Corpus
from spacy_disco.trees import Tree

SENTENCE = "Die Versicherung kann man sparen."


def add(client, content, **query):
    assert client.post("/api/texts", params=query, content=content).status_code == 200
    return finished(client, "adding")


def test_the_public_route_gives_trees_with_offsets_into_the_text(client):
    text = f"  {SENTENCE} Sie kam.\r\n\nEr ging"
    trees = client.post("/parse", json={"text": text}).json()["trees"]
    assert [len(Tree.from_dict(tree)) for tree in trees] == [6, 3, 2]
    tokens = [token for tree in trees for token in tree["tokens"]]
    assert [text[token["start"] : token["end"]] for token in tokens] == [t["word"] for t in tokens]
    assert client.post("/parse", json={"text": " "}).json() == {"trees": []}


def test_the_public_route_says_what_is_wrong_with_a_request(client):
    for content, error in [
        (b"{", "Invalid JSON"),
        (b"{}", "text: Field required"),
        (b'{"text": 1}', "text: Input should be a valid string"),
        (b'{"text": "%s"}' % (b"a" * 100_001), "at most 100000 characters"),
    ]:
        response = client.post("/parse", content=content)
        assert response.status_code == 400 and error in response.json()["error"]


def test_only_the_start_of_a_long_text_is_previewed(client):
    preview = client.post("/api/preview", json={"text": "Ja. " * 40}).json()
    assert (len(preview["sentences"]), preview["hasMore"]) == (30, True)


def test_a_tree_downloads_in_every_format(client, tmp_path):
    [tree] = client.post("/parse", json={"text": SENTENCE}).json()["trees"]
    formats = client.get("/api/state").json()["formats"]
    for format in formats["treebanks"] | formats["pictures"]:
        response = client.post("/api/file", json={"tree": tree, "format": format})
        assert response.status_code == 200
        assert format == "spacy" or "Versicherung" in response.text
        if format in ("export", "discbracket", "tiger", "json"):
            (tmp_path / "tree").write_bytes(response.content)
            assert list(map(str, read_treebank(tmp_path / "tree"))) == [str(Tree.from_dict(tree))]


def test_the_first_text_makes_the_corpus(serve, tmp_path):
    path = tmp_path / "new.corpus"
    client = serve(path)
    assert "corpus is empty" in client.get("/api/hits?q=NP").json()["error"]
    assert not path.exists()
    assert add(client, SENTENCE, name="typed")["message"] == "Added 1 sentence to new.corpus."
    assert add(client, SENTENCE, name="typed")["message"] == "typed is in the corpus already."
    assert len(Corpus(path)) == 1


def test_a_table_is_parsed_and_a_treebank_keeps_its_trees(client, corpus):
    table = "id,body\nr7,Sie schläft.\n".encode("utf-16")
    assert add(client, table, name="../../up/notes.csv", field="body")["state"] == "done"
    assert add(client, EXPORT, name="gold.export")["state"] == "done"
    entries = list(corpus.entries())
    assert (entries[3].file, entries[3].id) == ("notes.csv", "r7-1")
    assert entries[3].tree.words == ["Sie", "schläft", "."]
    assert [str(entry.tree) for entry in entries[4:]] == [str(e.tree) for e in entries[:3]]


@pytest.mark.parametrize(
    ("name", "content", "error"),
    [
        ("empty.txt", b"\n", "has no words"),
        ("texts.zip", b"PK\x03\x04", "Unpack it"),
        ("texts.jsonl", b'{"text": "Ja."}\n{"text": ', "texts.jsonl, line 2"),
    ],
)
def test_a_bad_file_adds_nothing(client, corpus, name, content, error):
    job = add(client, content, name=name)
    assert job["state"] == "failed" and error in job["message"]
    assert len(corpus) == 3
