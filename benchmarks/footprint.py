"""What the parser adds to spaCy's own start-up time and memory, each in a new process.

python benchmarks/footprint.py [--model DIR] [--alpino DIR]
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import typer
from yardstick import ALPINO, MODEL, print_table, side_by_side

from spacy_disco.treebanks import standard_split

IMPORT = """
import time, spacy
start = time.perf_counter()
import spacy_disco.pipeline
print(time.perf_counter() - start)
"""
LOAD = """
import sys, time, spacy
nlp = spacy.blank("nl")
parser = nlp.add_pipe("disco_parser", config={"grammar": sys.argv[1]})
start = time.perf_counter()
nlp("Zo begint het")
print(time.perf_counter() - start)
"""
MEMORY = """
import itertools, json, sys, spacy
from spacy.tokens import Doc
nlp = spacy.load(sys.argv[1]) if sys.argv[1] else spacy.blank("nl")
lines = itertools.cycle(open(sys.argv[2], encoding="utf-8"))
words, peaks = 0, []
for doc in nlp.pipe(Doc(nlp.vocab, line.split()) for line in lines):
    words += len(doc)
    if words >= 250_000 * (len(peaks) + 1):
        status = open("/proc/self/status").read()
        peaks.append(int(status.split("VmHWM:")[1].split()[0]) / 1024)
    if len(peaks) == 4:
        break
print(json.dumps(peaks))
"""


def run(script: str, *arguments: object) -> str:
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def main(model: Path = MODEL, alpino: Path = ALPINO, memory: bool = True) -> None:
    times = side_by_side(
        {
            "Importing the entry point, after spaCy": lambda: float(run(IMPORT)),
            "Loading the grammar and parsing a first sentence": lambda: float(run(LOAD, model)),
        },
    )
    print_table(("What", "Seconds"), *times.items())
    if not memory:
        return
    with tempfile.TemporaryDirectory() as folder:
        text = Path(folder, "sentences.txt")
        trees = (
            t for part in ("dev", "test", "train") for t in standard_split("alpino", alpino, part)
        )
        text.write_text("".join(" ".join(tree.words) + "\n" for tree in trees), "utf-8")
        blank, ours = (json.loads(run(MEMORY, name, text)) for name in ("", model))
    print_table(
        ("Words parsed", "Peak MB", "Over a blank spaCy pipeline"),
        *(
            (f"{250_000 * n:,}", round(a), round(a - b))
            for n, a, b in zip((1, 2, 3, 4), ours, blank, strict=True)
        ),
    )


if __name__ == "__main__":
    typer.run(main)
