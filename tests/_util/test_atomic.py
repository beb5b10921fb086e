import errno
import subprocess
import sys
from pathlib import Path

import pytest

from spacy_disco._util import atomic, scratch
from spacy_disco._util.atomic import atomic_file, atomic_folder, recover_folder


def write(folder, text):
    with atomic_folder(folder) as new:
        for name in "ab":
            (new / name).write_text(text)


def content(folder):
    return [path.read_text() for path in sorted(folder.iterdir())]


@pytest.fixture(params=["exchange", "two renames"])
def method(request, monkeypatch):
    if request.param == "two renames":
        monkeypatch.setattr(atomic, "_exchange", lambda *_: False)
    return request.param


def test_a_folder_is_replaced_and_nothing_else_stays(tmp_path, method):
    for text in ("old", "new"):
        write(tmp_path / "model", text)
    assert content(tmp_path / "model") == ["new", "new"]
    assert [path.name for path in tmp_path.iterdir()] == ["model"]


def test_an_interrupt_at_any_line_leaves_one_whole_copy(tmp_path, method):
    seen = set()
    for stop in range(1, 90):
        folder, lines = tmp_path / str(stop) / "model", iter(range(stop, -1000, -1))
        write(folder, "old")

        def trace(frame, event, _, lines=lines):
            if frame.f_code.co_filename != atomic.__file__:
                return None
            if event == "line" and next(lines) == 0:
                raise KeyboardInterrupt
            return trace

        before = sys.gettrace()
        sys.settrace(trace)
        try:
            write(folder, "new")
        except KeyboardInterrupt:
            pass
        finally:
            sys.settrace(before)
        seen.add(tuple(content(folder)))
    assert seen == {("old", "old"), ("new", "new")}


KILLED = """
import os, pathlib, sys
from spacy_disco._util import atomic
atomic._exchange = lambda *_: False
rename = pathlib.Path.rename
pathlib.Path.rename = lambda *paths: (rename(*paths), os._exit(9))
with atomic.atomic_folder(pathlib.Path(sys.argv[1])) as new:
    (new / "a").write_text("new")
"""


def test_a_kill_between_two_renames_is_mended(tmp_path):
    folder = tmp_path / "model"
    write(folder, "old")
    assert subprocess.run([sys.executable, "-c", KILLED, folder]).returncode == 9
    assert not folder.exists()
    recover_folder(folder)
    assert content(folder) == ["old", "old"]


def test_a_failure_while_writing_changes_nothing(tmp_path):
    write(tmp_path / "model", "old")
    with pytest.raises(OSError), atomic_folder(tmp_path / "model") as new:
        Path(new, "no", "such").write_text("")
    assert content(tmp_path / "model") == ["old", "old"]


@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "Full"), OSError("Full")])
def test_a_failed_write_names_its_file_and_leaves_no_new_folder(tmp_path, error):
    folder = tmp_path / "new" / "deep" / "model"
    with pytest.raises(OSError) as raised, atomic_folder(folder) as new, atomic_file(new / "a"):
        raise error
    assert (raised.value.filename, raised.value.strerror) == (str(folder / "a"), "Full")
    assert not any(tmp_path.iterdir())


def test_a_fault_of_the_input_keeps_its_name(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"), atomic_file(tmp_path / "out"):
        (tmp_path / "absent").read_text()


def test_the_longest_name_can_be_replaced(tmp_path):
    write(tmp_path / ("n" * 255), "old")
    write(tmp_path / ("n" * 255), "new")
    assert content(tmp_path / ("n" * 255)) == ["new", "new"]


WRITING = """
import sys
from spacy_disco._util.atomic import atomic_file
with atomic_file(sys.argv[1]) as new:
    new.write_text("half")
    print(flush=True)
    input()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs locks")
def test_what_a_killed_writer_left_is_removed_but_not_a_live_ones(tmp_path):
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", WRITING, tmp_path / "a"], **pipes) as writer:
        writer.stdout.readline()
        write(tmp_path / "model", "old")
        assert len(list(tmp_path.glob(".writing-*/a"))) == 1
        writer.kill()
    scratch._remove_abandoned.cache_clear()
    write(tmp_path / "model", "new")
    assert [path.name for path in tmp_path.iterdir()] == ["model"]
