"""From words to trees."""

from collections.abc import Sequence
from queue import Empty, SimpleQueue

from ..grammars.grammar import Grammar
from ..trees import ROOT, Node, Tree
from ..trees.marks import NO_MARKS, Marks
from ..trees.splitting import merge_components
from .cascade import Cascade
from .readings import Reader
from .settings import ParserSettings
from .stages import Stages


class Parser:
    """Parses sentences with a grammar. Any number of threads may call one parser."""

    def __init__(self, grammar: Grammar, settings: ParserSettings | None = None) -> None:
        self.grammar = grammar
        self.settings = settings or ParserSettings()
        self._reader = Reader(grammar)
        self._stages = Stages(grammar, self.settings)
        self._idle: SimpleQueue[Cascade] = SimpleQueue()
        self._is_split = grammar.settings.model == "split-pcfg"
        self._labels = [symbol.label for symbol in self._stages.symbols]
        self._marks = [
            NO_MARKS if marks.component is None else Marks(fan_out=marks.fan_out, component=marks.component)
            for _, marks, _ in self._stages.symbols
        ]

    def knows_tag(self, tag: str) -> bool:
        return self._reader.knows(tag)

    def parse(self, words: Sequence[str], tags: Sequence[str | None] | None = None) -> Tree:
        """Parse one sentence. A tag that is `None` or unknown is left to the lexicon."""
        if not words:
            raise ValueError("A sentence needs at least one word.")
        tags = [tag if tag and self.knows_tag(tag) else None for tag in tags or [None] * len(words)]
        tree = self._parse(words, tags, strict=True)
        if tree.status != "full" and any(tags):
            retried = self._parse(words, tags, strict=False)
            if retried.status == "full":
                return retried
        return tree

    def _parse(self, words: Sequence[str], tags: Sequence[str | None], strict: bool) -> Tree:
        sentence = self._reader.read(words, tags, strict)
        try:
            cascade = self._idle.get_nowait()
        except Empty:
            cascade = self._stages.cascade()
        is_whole, _, found = cascade.parse(sentence)
        self._idle.put(cascade)
        best, *others = [self._tree(words, nodes, log_prob, is_whole) for log_prob, nodes in found]
        best.alternatives = tuple(others)
        return best

    def _tree(self, words: Sequence[str], rows: list, log_prob: float, is_whole: bool) -> Tree:
        nodes = [Node(self._labels[label], [], position) for label, _, position, _ in rows]
        nodes.append(root := Node(ROOT))
        for node, (label, parent, _, _) in zip(nodes, rows, strict=False):
            nodes[parent].children.append(node)
            node.marks = self._marks[label]
        tree = Tree(root, list(words), log_prob=log_prob)
        if self._is_split:
            merge_components(tree)
        if not is_whole:
            tree.status = "partial" if len(rows) > len(words) else "flat"
        return self.grammar.heads.mark(tree.sort())
