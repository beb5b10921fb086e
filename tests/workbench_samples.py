"""A corpus for the workbench, and ways to wait for it."""

import os
import time

import pytest

from spacy_disco.treebanks.formats import READERS
from spacy_disco.treebanks.formats.building import Text

SCRIPT = "<script>alert(1)</script>"
# The first tree is wrong: its object belongs in a VP with a gap. The second has a secondary edge.
EXPORT = f"""\
#FORMAT 4
#BOS owl %% checked by nobody
Die\tder\tART\tAcc\tNK\t500
Versicherung\tVersicherung\tNN\tAcc\tNK\t500
kann\tkönnen\tVMFIN\t3.Sg\tHD\t502
man\tman\tPIS\tNom\tSB\t501
sparen\tsparen\tVVINF\t--\tHD\t501
.\t.\t$.\t--\t--\t0
#500\t--\tNP\t--\tOA\t502
#501\t--\tAP\t--\tMO\t502
#502\t--\tS\t--\t--\t0
#EOS owl
#BOS shared
Sie\tsie\tPPER\tNom\tSB\t500\tSB\t501
kam\tkommen\tVVFIN\t3.Sg\tHD\t500
und\tund\tKON\t--\tCD\t502
ging\tgehen\tVVFIN\t3.Sg\tHD\t501
#500\t--\tS\t--\tCJ\t502
#501\t--\tS\t--\tCJ\t502
#502\t--\tCS\t--\t--\t0
#EOS shared
#BOS markup
{SCRIPT}\t--\tNN\t--\tSB\t500
bleibt\t--\tVVFIN\t--\tHD\t500
=1+1\t--\t<b>\t--\tPD\t500
#500\t--\tS\t--\t--\t0
#EOS markup
"""


def sample_trees():
    """As if parsed: the first is the least confident, and the second has no confidence."""
    trees = list(READERS["export"](Text("sample.export", [EXPORT])))
    for tree, confidence in (trees[0], 0.3), (trees[2], 0.9):
        for phrase in tree.phrases():
            phrase.confidence = confidence
    return trees


def need(is_there, what):
    """In CI, a skipped test would pass for a green one."""
    if not is_there:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it took too long"
        time.sleep(0.05)
    return result


def finished(client, job):
    """The job, once it has ended."""

    def ended():
        view = client.get("/api/state").json()["jobs"][job]
        return view["state"] != "running" and view

    return wait_until(ended)


def edit(client, number, action, **values):
    """Change the stored revision of a sentence."""
    revision = client.get("/api/sentence", params={"number": number}).json()["revision"]
    path = "/api/step" if action in ("undo", "redo", "accepted", "skipped") else "/api/edit"
    request = {"number": number, "revision": revision, "action": action, **values}
    return client.post(path, json=request)
