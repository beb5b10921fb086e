"""Many files into a folder: whatever is killed, the results are those of one process."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest
import spacy
from pipeline_samples import FRONTED, FRONTED_TREE, PLAIN, PLAIN_TREE

from spacy_disco.jobs import parsing
from spacy_disco.jobs.folder import MANIFEST, RECEIPTS
from spacy_disco.pipeline.batch import parse_passages
from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.texts.passages import Passage

needs_signals = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")


@pytest.fixture(scope="module")
def nlp(model):
    return spacy.load(model)


@pytest.fixture
def loads(nlp, monkeypatch):
    """Saves the time that loading takes, and counts how often it is asked for."""
    asked = []
    monkeypatch.setattr(parsing, "load_pipeline", lambda *_, **__: asked.append(1) or nlp)
    return asked


@pytest.fixture
def run(command, model):
    write({"in/a.txt": FRONTED, "in/deep/a.txt": PLAIN, "in/deep/empty": ""})
    return lambda arguments: command(f"parse {model} {arguments} --threads 1")


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, "utf-8")


def contents(folder="out"):
    paths = (path for path in Path(folder).rglob("*") if not {MANIFEST, RECEIPTS} & {*path.parts})
    return {p.relative_to(folder).as_posix(): p.read_text("utf-8") for p in paths if p.is_file()}


RESULTS = {
    "a.txt.discbracket": f"{FRONTED_TREE}\n",
    "deep/a.txt.discbracket": f"{PLAIN_TREE}\n",
    "deep/empty.discbracket": "",
}


@pytest.mark.parametrize("arguments", ["in -o out/", "in -o out", "in/deep in/a.txt in -o out"])
def test_each_file_gets_one_result_from_one_model(run, loads, arguments):
    assert run(arguments) == (0, "", "")
    assert (contents(), len(loads)) == (RESULTS, 1)


def test_several_inputs_into_one_stream(run, loads):
    assert run("in/deep/a.txt in/a.txt")[1] == f"{PLAIN_TREE}\n{FRONTED_TREE}\n"


def test_only_what_is_missing_or_changed_is_parsed(run, loads):
    run("in/a.txt in/deep/a.txt -o out/")
    write({"out/a.txt.discbracket": "kept", "out/deep/.writing-x/a.txt.discbracket": "(half"})
    write({"in/deep/a.txt": FRONTED})
    os.utime("in/deep/a.txt", (0, 0))
    assert run("in/deep -o out")[0] == 0
    assert run("in -o out") == (0, "", "3 of 3 files are already parsed.\n")
    changed = {"a.txt.discbracket": "kept", "deep/a.txt.discbracket": f"{FRONTED_TREE}\n"}
    assert contents() == RESULTS | changed


def test_a_folder_job_binarizes(run, loads):
    assert run("in -o out --binarize")[0] == 0
    assert contents()["a.txt.discbracket"] == run("in/a.txt --binarize")[1] != f"{FRONTED_TREE}\n"


def test_a_source_is_relative_to_the_corpus(run, loads):
    write({"in/b.csv": "text\nJa", "in/c.discbracket": PLAIN_TREE})
    run(f"{Path('in').resolve()} -o out --to jsonl")
    sources = [tree.source for tree in read_treebank("out")]
    assert sources == ["a.txt:1", "b.csv:2", "c.discbracket#1", "deep/a.txt:1"]


def test_a_text_beyond_max_length_gives_the_same_trees(nlp, monkeypatch):
    def parse():
        passages = [Passage(f" {PLAIN}  {FRONTED} " * 3, "", 1, name) for name in "ab"]
        return [(tree.id, tree.offsets, str(tree)) for tree in parse_passages(nlp, passages)]

    whole, sizes, pipe = parse(), [], nlp.pipe
    monkeypatch.setattr(nlp, "max_length", 100)
    monkeypatch.setattr(
        nlp, "pipe", lambda docs, **_: pipe(sizes.append(len(doc.text)) or doc for doc in docs)
    )
    assert parse() == whole and max(sizes) <= 100


def test_a_bad_file_spoils_only_itself(run, loads):
    write({"in/bad": "(S (A 0=a) (B 0=b))"})
    status, _, err = run("in -o out")
    assert status.startswith("error: 1 of 4 files failed") and "bad, line 1: two words" in err
    assert contents() == RESULTS


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("in -o out --to export", "differs in: to_format"),
        ("in -o out --set n_best=2 --input tokens", "differs in: settings, input"),
        ("other -o out", "is not in there"),
        ("in -o in/out/", "overlaps with the input"),
        ("in/a.txt -o in", "overlaps with the input"),
        ("in -o other", "a.txt.discbracket is not from this job"),
        ("- -o out", "standard input cannot be resumed"),
    ],
)
def test_results_of_different_jobs_are_never_mixed(run, loads, arguments, message):
    write({"other/a.txt.discbracket": "mine"})
    run("in -o out")
    before = contents(".")
    assert message in run(arguments)[0]
    assert contents(".") == before


def test_a_job_that_never_started_does_not_claim_the_folder(run):
    assert "no setting 'best'" in run("in -o out --set best=1")[0]
    assert run("in -o out")[0] == 0


def test_ray_needs_a_folder_and_ray(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "ray", None)
    assert "name a folder" in run("in --ray auto")[2]
    assert "spacy-disco[ray]" in run("in -o out --ray auto")[0]


def test_new_words_are_not_remembered(nlp):
    before = len(list(nlp.vocab)), len(nlp.vocab.strings)
    words = [f"Wort{number}" for number in range(300)]
    trees = parse_passages(nlp, [Passage(word, "", 1) for word in words])
    assert [tree.words for tree in trees] == [[word] for word in words]
    assert (len(list(nlp.vocab)), len(nlp.vocab.strings)) == before


def write_corpus(files, lines):
    write({f"in/{n}": f"{PLAIN} Er hat {n} Züge.\n{FRONTED}\n" * lines for n in range(files)})


def start(model, options):
    arguments = [sys.executable, "-m", "spacy_disco", "parse", model, "in", "-o", "out/"]
    return subprocess.Popen([*arguments, *options.split()], stderr=subprocess.PIPE)


def wait_until(condition, process):
    deadline = time.monotonic() + 300
    while not (found := condition()):
        assert process.poll() is None, process.stderr.read()
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return found


def is_midway():
    return any(Path("out").glob("*.discbracket")) and any(Path("out").glob(".writing-*"))


@needs_signals
def test_a_killed_job_resumes(run, model, loads):
    write_corpus(files=6, lines=25)
    with start(model, "--threads 2") as process:
        wait_until(is_midway, process)
        process.kill()
        process.communicate(timeout=60)  # The pipe closes only when the workers have gone too.
    finished = {path: path.stat().st_ino for path in Path("out").glob("*.discbracket")}
    assert 0 < len(finished) < 7
    assert run("in -o out")[0] == run("in -o whole")[0] == 0
    assert contents() == contents("whole") and not any(Path("out").glob(".writing-*"))
    assert all(path.stat().st_ino == inode for path, inode in finished.items())


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    """The address of a new Ray cluster, which talks to nothing but loopback."""
    # Without this, Ray finds its own address by way of a route to a public one.
    monkeypatch.setenv("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", "0")
    monkeypatch.setenv("RAY_USAGE_STATS_ENABLED", "0")
    # Even without usage statistics, Ray asks the clouds' metadata servers unless it has this file.
    write({"home/ray_bootstrap_config.yaml": "provider: {type: local}"})
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    import ray

    assert not ray._private.ray_constants.ENABLE_RAY_CLUSTER
    with tempfile.TemporaryDirectory() as short_path:
        try:
            yield ray.init(
                "local",
                num_cpus=2,
                num_gpus=0,
                resources={"TPU": 0},  # On finding one, it would ask a metadata server too.
                include_dashboard=False,
                object_store_memory=100 << 20,
                _node_ip_address="127.0.0.1",
                _temp_dir=short_path,
            ).address_info["gcs_address"]
        finally:
            ray.shutdown()


@pytest.mark.ray
@needs_signals
def test_ray_outlives_a_killed_worker(run, model, loads, cluster):
    import psutil  # Ray brings it along.

    def busy_workers():
        ours = psutil.Process().children(recursive=True)
        return [p for p in ours if p.is_running() and p.name().startswith("ray::attempt")]

    write_corpus(files=8, lines=300)
    with start(model, f"--ray {cluster}") as process:
        wait_until(is_midway, process)
        wait_until(busy_workers, process)[0].send_signal(signal.SIGKILL)
        assert len(list(Path("out").glob("*.discbracket"))) < 8
        _, err = process.communicate(timeout=300)
    assert process.returncode == 0, err
    assert run("in -o whole")[0] == 0
    assert contents() == contents("whole") and not any(Path("out").glob(".writing-*"))
