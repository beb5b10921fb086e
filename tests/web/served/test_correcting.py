import re
import subprocess
import sys
from pathlib import Path

import pytest
import spacy
from workbench_samples import EXPORT, edit, finished, sample_trees

from spacy_disco.errors import DiscoError
from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.store import Corrections, SourceFile
from spacy_disco.web.workbench import Workbench


def test_the_least_confident_come_first(client):
    items = client.get("/api/queue").json()["items"]
    assert [item["id"] for item in items] == ["owl", "markup", "shared"]


def test_annotation_passes_through_edits_a_reparse_and_the_export(client, corpus, tmp_path):
    assert edit(client, 2, "label", nodes=[5], text="KOUS").status_code == 200
    assert edit(client, 2, "require", nodes=[5, 6], text="VP").status_code == 200
    edit(client, 2, "accepted")
    (tmp_path / "out").write_bytes(client.get("/api/export?format=export").content)
    [tree], original = read_treebank(tmp_path / "out"), sample_trees()[1]
    assert "(VP (KOUS 2=und) (S (VVFIN 3=ging)))" in str(tree)
    assert (tree.id, tree.words) == (original.id, original.words)
    assert [(n.lemma, n.morph) for n in tree.leaves] == [
        (n.lemma, n.morph) for n in original.leaves
    ]
    [(function, clause)] = tree.leaves[0].secondary
    assert (function, clause.label, clause.children) == ("SB", "S", [tree.leaves[3]])
    assert str(Corrections(corpus).sentence(2).original) == str(original)


def test_going_back_to_the_original_can_be_undone_with_its_decisions(client):
    edited = edit(client, 1, "dissolve", nodes=[2]).json()
    assert edited["bans"] == [{"label": None, "words": [0, 1]}]
    assert edit(client, 1, "revert").json()["bans"] == []
    undone = edit(client, 1, "undo").json()
    assert (undone["bans"], undone["picture"]) == (edited["bans"], edited["picture"])


def test_a_refused_edit_is_not_saved(client):
    for values in ({"nodes": [99]}, {"nodes": [-1]}, {"nodes": [0]}, {"nodes": []}):
        assert edit(client, 1, "dissolve", **values).status_code == 400
    assert client.get("/api/sentence?number=1").json()["revision"] == 0
    assert "no sentence 9" in client.get("/api/sentence?number=9").json()["error"]


@pytest.mark.parametrize("action", ["dissolve", "undo", "accepted"])
def test_an_action_on_an_old_revision_is_refused(client, action):
    newer = edit(client, 1, "label", nodes=[2], text="PP").json()
    path = "/api/edit" if action == "dissolve" else "/api/step"
    response = client.post(path, json={"number": 1, "revision": 0, "action": action})
    assert response.status_code == 409
    assert response.json()["current"]["picture"] == newer["picture"]
    assert client.get("/api/sentence?number=1").json()["revision"] == newer["revision"]


def test_an_answered_action_survives_a_kill(small_pipeline, corpus, serve):
    import httpx

    command = [sys.executable, "-m", "spacy_disco", "serve", small_pipeline, str(corpus.path)]
    with subprocess.Popen([*command, "--port", "0"], stderr=subprocess.PIPE, text=True) as process:
        try:
            said = next(line for line in process.stderr if "http" in line)
            [address] = re.findall(r"http://127\.0\.0\.1:\d+/", said)
            with httpx.Client(base_url=address, trust_env=False, verify=False, timeout=60) as first:
                edit(first, 2, "accepted")
                saved = edit(first, 1, "group", nodes=[2, 8], text="VP").json()
                process.kill()
        finally:
            process.kill()
    client = serve(corpus.path)
    found = client.get("/api/sentence?number=1").json()
    assert found["kept"] and (found["picture"], found["kept"]) == (saved["picture"], saved["kept"])
    assert client.get("/api/state").json()["counts"]["accepted"] == 1
    assert edit(client, 1, "undo").json()["kept"] == []


def test_retraining_saves_a_new_pipeline_and_ranks_the_queue(serve, corpus, tmp_path):
    source = tmp_path / "more.export"
    source.write_text(EXPORT, "utf-8")
    corpus.add([SourceFile("again", sample_trees()[:1])])
    client = serve(corpus.path, [str(source)])
    assert "Accept some" in client.post("/api/retrain", json={"treebank": 0}).json()["error"]
    edit(client, 1, "label", nodes=[2], text="NEW")
    edit(client, 1, "accepted")
    edit(client, 3, "label", nodes=[1], text="UNACCEPTED")
    before = [Corrections(corpus).sentence(number) for number in (1, 2, 3, 4)]
    taken = tmp_path / "sample-models" / "model-1"
    taken.mkdir(parents=True)

    assert client.post("/api/retrain", json={"treebank": 0}).status_code == 200
    assert "still running" in client.post("/api/retrain", json={"treebank": 0}).json()["error"]
    job = finished(client, "retraining")
    assert job["state"] == "done", job["message"]

    folder = Path(client.get("/api/state").json()["pipeline"])
    assert folder == taken.with_name("model-2") and not any(taken.iterdir())
    labels = spacy.load(folder).get_pipe("disco_parser").labels
    assert {"NEW", "CS"} <= set(labels) and "UNACCEPTED" not in labels
    accepted, gold, edited, parsed = (Corrections(corpus).sentence(n) for n in (1, 2, 3, 4))
    for old, new in zip(before, (accepted, gold, edited), strict=False):
        assert (new.revision, str(new.tree)) == (old.revision, str(old.tree))
    assert before[1].doubt is None and gold.doubt is not None
    assert parsed.revision == 1 and parsed.doubt != before[3].doubt
    assert (parsed.tree.comment, parsed.tree.leaves[2].lemma) == ("checked by nobody", "können")
    assert source.read_text("utf-8") == EXPORT


def test_retraining_can_be_stopped(client, corpus):
    edit(client, 1, "accepted")
    client.post("/api/retrain", json={"treebank": None})
    client.post("/api/stop", json={"job": "retraining"})
    assert finished(client, "retraining")["state"] == "stopped"
    assert not corpus.path.with_name("sample-models").exists()


@pytest.mark.parametrize(
    ("name", "treebanks", "error"),
    [
        ("gold.export", [], "spacy-disco index"),
        ("gold.corpus", [], "gold.corpus"),
        ("absent/new.corpus", [], "there is no folder"),
        ("new.corpus", ["absent.export"], "no such file"),
    ],
)
def test_a_wrong_file_is_refused_at_the_start(small_pipeline, tmp_path, name, treebanks, error):
    for existing in ("gold.export", "gold.corpus"):
        (tmp_path / existing).write_text(EXPORT, "utf-8")
    with pytest.raises(DiscoError, match=error):
        Workbench(small_pipeline, tmp_path / name, treebanks)
    assert {path.read_text("utf-8") for path in tmp_path.iterdir()} == {EXPORT}
