import subprocess
import sys
from pathlib import Path

import pytest

from spacy_disco._util import atomic
from spacy_disco._util.atomic import atomic_folder, recover_folder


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
    for stop in range(1, 70):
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
