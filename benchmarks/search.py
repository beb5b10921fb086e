"""`search --show counts` on an indexed corpus, against a release without an index on export files.

python benchmarks/search.py OLD [--treebank FILE] [--copies 10] [--old-copies 10] [--keep DIR]

OLD is a compiled checkout of the release 8cbf6d0. The default treebank is Alpino's training part.
With fewer `--old-copies`, the old release's time is scaled up, all but its start-up, and one real
run on all copies checks that.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

import typer
from yardstick import ALPINO, Rounds, print_table, side_by_side

from spacy_disco.treebanks import standard_split, write_treebank

NEW = Path(__file__).resolve().parents[1]
PATTERNS = ("NP[gaps>0] < REL", "SMAIN < (PPART << [lemma=zien])", "PP !< NP")
# The kernel's figure for a child process would include the memory of this one.
COMMAND = """
import atexit
from spacy_disco.cli import main
atexit.register(lambda: print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]))
main()
"""


class Run(NamedTuple):
    cpu: float
    wall: float
    megabytes: float
    matches: int


def run(release: Path, folder: Path, *arguments: str) -> Run:
    """One whole command. Both releases keep their bytecode, as installed packages do."""
    environment = os.environ | {
        "PYTHONPATH": str(release.resolve()),
        "PYTHONPYCACHEPREFIX": str(folder.resolve() / "bytecode"),
        "PYTHONDONTWRITEBYTECODE": "",
    }
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    command = [sys.executable, "-c", COMMAND, *arguments]
    printed = subprocess.check_output(command, cwd=folder, env=environment, text=True)
    after, wall = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter() - start
    *lines, kilobytes = printed.splitlines()
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Run(cpu, wall, int(kilobytes) / 1024, int(lines[-1].split("\t")[1]) if lines else 0)


def prepare(folder: Path, treebank: Path | None, names: list[str]) -> None:
    first = folder / names[0]
    if treebank:
        shutil.copy(treebank, first)
    else:
        write_treebank(standard_split("alpino", ALPINO, "train"), first, "export")
    for name in names[1:]:
        shutil.copy(first, folder / name)
    for corpus, files in {"one.corpus": names[:1], "all.corpus": names}.items():
        if not (folder / corpus).exists():
            done = run(NEW, folder, "index", *files, "-o", corpus)
            size = (folder / corpus).stat().st_size / 1e6
            print(f"{corpus}: {done.cpu:.0f} CPU s, {done.megabytes:.0f} MB, {size:.0f} MB on disk")


def compare(old: Path, folder: Path, names: list[str], old_copies: int) -> None:
    def count(release: Path, pattern: str, *files: str) -> Run:
        return run(release, folder, "search", pattern, *files, "--show", "counts")

    def cpu(release: Path, pattern: str, *files: str) -> float:
        done = count(release, pattern, *files)
        matches[release] = done.matches
        return done.cpu

    def start_up() -> float:
        return count(old, "NP", "starter:nl", "--limit", "1").cpu

    scale = len(names) / old_copies
    matches: dict[Path, int] = {}
    rows: list[tuple[object, ...]] = []
    start_up()
    for pattern in PATTERNS:
        memory = [count(NEW, pattern, corpus).megabytes for corpus in ("one.corpus", "all.corpus")]
        times = side_by_side(
            {
                "start": start_up,
                "old": partial(cpu, old, pattern, *names[:old_copies]),
                "new": partial(cpu, NEW, pattern, "all.corpus"),
            }
        )
        assert matches[old] * scale == matches[NEW], "the releases disagree"
        pairs = zip(times["start"].values, times["old"].values, strict=True)
        scaled = Rounds([fixed + scale * (whole - fixed) for fixed, whole in pairs])
        figures = times["old"], scaled, times["new"], scaled / times["new"]
        rows.append((f"`{pattern}`", matches[NEW], *figures, *memory))
    old_columns = f"Old on {old_copies}, CPU s", f"Old, scaled to {len(names)}"
    new_columns = "New, CPU s", "Times as fast", "MB on 1 copy", f"MB on {len(names)}"
    print_table(("Pattern", "Matches", *old_columns, *new_columns), *rows)
    if scale > 1:
        whole = count(old, PATTERNS[0], *names), count(NEW, PATTERNS[0], "all.corpus")
        header = f"`{PATTERNS[0]}`, once on all", "CPU s", "Wall s", "MB", "Matches"
        print_table(header, ("Old", *whole[0]), ("New", *whole[1]))


def main(
    old: Path,
    treebank: Path | None = None,
    copies: int = 10,
    old_copies: int = 10,
    keep: Path | None = None,
) -> None:
    names = [f"copy{number}.export" for number in range(copies)]
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        prepare(folder, treebank, names)
        compare(old, folder, names, min(old_copies, copies))


if __name__ == "__main__":
    typer.run(main)
