"""Which files a job does again, and that no file stops another."""

import os
import shutil
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from job_samples import Shout, run_here

from spacy_disco.errors import JobError, ModelError
from spacy_disco.jobs.cluster import run_on_ray
from spacy_disco.jobs.folder import RECEIPTS, ResultFolder
from spacy_disco.jobs.processes import run_in_processes

needs_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files")


@pytest.fixture(autouse=True)
def corpus(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    Path("in").mkdir()
    write(a="one", b="two")


def write(**files):
    for name, text in files.items():
        Path("in", name).write_text(text)


def pending():
    return ResultFolder("out", ["in"], ".loud", {}).pending()


def run(runner=run_here, workers=1, at_start=""):
    """The fault of each file that was tried."""
    return {task.name: fault for task, fault, _ in runner(Shout(at_start), pending(), workers)}


def results():
    return {path.stem: path.read_text() for path in Path("out").glob("*.loud")}


def replace_by_older(name, text):
    time.sleep(0.02)  # File systems keep a coarse clock.
    write(**{name: text})
    os.utime(Path("in", name), (1e9, 1e9))


def test_content_decides_and_not_dates():
    replace_by_older("a", "one")
    run()
    replace_by_older("a", "uno")
    os.utime("in/b", (4e9, 4e9))
    assert (run(), results(), run()) == ({"a": None}, {"a": "UNO", "b": "TWO"}, {})


def test_a_failure_leaves_no_result_of_the_earlier_input():
    run()
    write(a="memory")
    assert run()["a"] and results() == {"b": "TWO"}
    write(a="one")
    assert run() == {"a": None}


@needs_posix
def test_results_without_receipts_are_kept_unless_their_input_changed():
    run()
    shutil.rmtree(Path("out", RECEIPTS))
    replace_by_older("a", "uno")
    assert (run(), results()) == ({"a": None}, {"a": "UNO", "b": "TWO"})
    os.utime("in/b", (4e9, 4e9))
    assert run() == {}


def test_a_damaged_receipt_proves_nothing():
    run()
    for receipt in Path("out", RECEIPTS).iterdir():
        receipt.write_text("{")
    assert run() == {"a": None, "b": None}


@needs_posix
def test_names_that_leave_no_room_for_the_suffix():
    write(**{"n" * 252: "3", "n" * 251 + "m": "4", "ü" * 127: "5"})
    assert not any(run().values())
    assert (sorted(results().values()), run()) == (["3", "4", "5", "ONE", "TWO"], {})


@needs_posix
def test_each_fault_names_its_own_file():
    write(c="recursion", d="memory", e="fine")
    Path("in/link").symlink_to("nowhere")
    pending()
    Path("out/e.loud").mkdir()
    Path("out/a.loud").write_text("ONE")
    faults = {name: fault.replace(os.getcwd(), "") for name, fault in run().items() if fault}
    assert faults.pop("e").startswith("/out/e.loud: ")
    assert faults == {
        "c": "/in/c: RecursionError: recursion",
        "d": "/in/d: there is not enough memory for it",
        "link": "/in/link: No such file or directory",
    }


def test_a_killed_worker_takes_only_its_own_file_along():
    write(c="die")
    faults = run(run_in_processes)
    assert "its worker was killed" in faults["c"] and results() == {"a": "ONE", "b": "TWO"}


def test_what_lacks_memory_beside_others_is_tried_alone():
    write(c="die once", d="memory")
    faults = run(run_in_processes, workers=2)
    assert [name for name, fault in faults.items() if fault] == ["d"]
    assert results() == {"a": "ONE", "b": "TWO", "c": "DIE ONCE"}


def test_a_worker_that_dies_as_it_starts_is_replaced():
    assert run(run_in_processes, at_start="die once") == {"a": None, "b": None}


@pytest.mark.parametrize(
    ("order", "error"), [("die", JobError), ("model", ModelError), ("recursion", RuntimeError)]
)
def test_a_job_ends_if_no_worker_can_start(order, error):
    with pytest.raises(error):
        run(run_in_processes, at_start=order)


class SmallCluster:
    """What we use of Ray. Its large node is dead until it has been polled so often."""

    def __init__(self, polls):
        self.polls = polls
        self.init = self.shutdown = lambda *_, **__: None
        self.cluster_resources = lambda: {"CPU": 2.0}
        self.get = lambda reference: reference()

    def remote(self, **_):
        return lambda do: SimpleNamespace(remote=lambda *given: lambda: do(*given))

    def wait(self, running, timeout):
        self.polls -= 1
        return (running[:1], running[1:]) if self.polls < 0 else ([], running)

    def nodes(self):
        sizes = [({}, True), ({"CPU": 2.0}, True), ({"CPU": 8.0}, self.polls <= 0)]
        return [{"Resources": resources, "Alive": is_alive} for resources, is_alive in sizes]


def on_ray(work, tasks, cpus):
    return run_on_ray(work, tasks, "auto", cpus)


def test_ray_says_that_no_node_is_large_enough_and_gives_up(monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "ray", SmallCluster(polls=1000))
    with pytest.raises(JobError, match="--threads 4: the largest has 2"):
        run(on_ray, 4)
    assert len(caplog.messages) == 1 and "Waiting 5 minutes" in caplog.text


@pytest.mark.parametrize(("polls", "cpus", "warnings"), [(10, 4, 1), (1000, 2, 0)])
def test_ray_waits_for_a_new_node_and_for_slow_files(monkeypatch, caplog, polls, cpus, warnings):
    monkeypatch.setitem(sys.modules, "ray", SmallCluster(polls))
    assert (run(on_ray, cpus), len(caplog.messages)) == ({"a": None, "b": None}, warnings)
