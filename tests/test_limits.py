"""Each limit of docs/promises.md, in a process with a cap on its memory and its time."""

import os
import subprocess
import sys

import pytest

START = """
import resource
from itertools import islice
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from spacy_disco import Node, Tree
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.parsing.parser import Parser
from spacy_disco.parsing.settings import ParserSettings
from spacy_disco.starter import TREEBANKS
from spacy_disco.treebanks import read_treebank, write_treebank
starter = list(islice(read_treebank(TREEBANKS["de"]), 239))
words = [word for tree in starter for word in tree.words if word.isalpha()]
"""
CASES = {
    "10,000 words in pieces": """
parser = Parser(Grammar.train(starter[:10]), ParserSettings(max_length=30))
tree = parser.parse((words * 5)[:10_000])
assert (len(tree.leaves), tree.status) == (10_000, "partial")
""",
    "the greatest max_length": """
tree = Parser(Grammar.train(starter[:3]), ParserSettings(max_length=500)).parse(words[:500])
assert len(tree.leaves) == 500 and tree.phrases()
""",
    "2,000 words whole, with an automaton": """
settings = GrammarSettings(preset="hybrid", partitioning="right-branching", labelling="child")
parser = Parser(Grammar.train(starter, settings), ParserSettings(n_best=2))
assert len(parser.parse((words * 2)[:2000]).leaves) == 2000
""",
    "no pruning stops at max_edges": """
settings = ParserSettings(pruning="none", max_edges=100_000)
assert Parser(Grammar.train(starter), settings).parse(words[:60]).status == "partial"
""",
    "2,000 levels": """
node = Node("w", index=1999)
for index in reversed(range(1999)):
    node = Node("X", [Node("w", index=index), node])
deep = Tree(Node("ROOT", [node]), ["a"] * 2000)
write_treebank([deep, deep], "deep.export", "export")
trees = list(read_treebank("deep.export"))
assert str(trees[0]) == str(deep)
assert len(Parser(Grammar.train(trees)).parse(["a"] * 30).phrases()) == 29
""",
    "a fan-out of 40": """
combs = [Node("XY"[n], [Node("xy"[n], index=i) for i in range(n, 80, 2)]) for n in (0, 1)]
gold = Tree(Node("ROOT", combs), ["a", "b"] * 40)
grammar = Grammar.train([gold])
assert max(map(len, grammar.rules.yields)) == 40
assert len(Parser(grammar, ParserSettings(max_edges=100_000)).parse(gold.words).leaves) == 80
""",
    "a file larger than the memory that reading it takes": """
import pathlib
pathlib.Path("big").write_text(f"(S (w 0={'a' * 5000}))\\n" * 12_000)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (30 << 20),) * 2)
assert sum(1 for _ in read_treebank("big")) == 12_000
""",
}


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the cap")
@pytest.mark.parametrize("case", CASES)
def test_limit(case, tmp_path):
    command = [sys.executable, "-c", START + CASES[case]]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    result = subprocess.run(command, cwd=tmp_path, env=one_thread, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
