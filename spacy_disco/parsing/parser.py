"""From words to trees."""

from collections.abc import Sequence
from queue import Empty, SimpleQueue

from ..grammars.grammar import Grammar
from ..treebanks.schemes import is_punctuation
from ..trees import ROOT, Node, Tree
from ..trees.marks import NO_MARKS, Marks
from ..trees.punctuation import raise_punctuation
from ..trees.splitting import merge_components
from .cascade import Cascade
from .pieces import cut, join
from .readings import Reader
from .sentence import Sentence
from .settings import ParserSettings
from .stages import Stages

NodeRow = tuple[int, int, int, float]


class Parser:
    """Parses sentences with a grammar. Any number of threads may call one parser."""

    def __init__(self, grammar: Grammar, settings: ParserSettings | None = None) -> None:
        self.grammar = grammar
        self.settings = settings or ParserSettings()
        self._reader = Reader(grammar)
        self._stages = Stages(grammar, self.settings)
        self._idle: SimpleQueue[Cascade] = SimpleQueue()
        self._labels = [symbol.label for symbol in self._stages.symbols]
        self._parts = [
            NO_MARKS if m.component is None else Marks(fan_out=m.fan_out, component=m.component)
            for _, m, _ in self._stages.symbols
        ]
        self._is_split = any(marks is not NO_MARKS for marks in self._parts)

    def parse(
        self,
        words: Sequence[str],
        tags: Sequence[str | None] | None = None,
        keep_tags: bool = False,
    ) -> Tree:
        """Parse one sentence.

        The lexicon stands in for a tag that is missing, that the grammar does not know, or that
        leaves no parse. With `keep_tags`, the tree shows the given tags even so.
        """
        if not words:
            raise ValueError("A sentence needs at least one word.")
        tags = tags or [None] * len(words)
        pieces = [self._parse(words[p], tags[p]) for p in cut(words, self.settings.max_length)]
        best = pieces[0] if len(pieces) == 1 else join(pieces)
        for tree in (best, *best.alternatives):
            if keep_tags:
                for leaf, tag in zip(tree.leaves, tags, strict=True):
                    leaf.label = self._reader.label_of(tag) or tag or leaf.label
            if self.settings.raise_punctuation:
                marks = (
                    leaf for leaf in tree.leaves if is_punctuation(words[leaf.index], leaf.label)
                )
                raise_punctuation(tree, marks)
            self.grammar.heads.mark(tree)
        return best

    def _parse(self, words: Sequence[str], tags: Sequence[str | None]) -> Tree:
        tree = self._search(words, self._reader.read(words, tags, strict=True))
        if tree.status != "full" and any(map(self._reader.label_of, tags)):
            retried = self._search(words, self._reader.read(words, tags, strict=False))
            if retried.status == "full":
                return retried
        return tree

    def _search(self, words: Sequence[str], sentence: Sentence) -> Tree:
        try:
            cascade = self._idle.get_nowait()
        except Empty:
            cascade = self._stages.cascade()
        is_whole, _, found = cascade.parse(sentence)
        self._idle.put(cascade)
        if not found:
            tags = enumerate(sentence.likeliest_tags())
            leaves = [Node(self._labels[tag], index=index) for index, tag in tags]
            return Tree(Node(ROOT, leaves), list(words), status="flat")
        best, *others = [self._tree(words, rows, log_prob, is_whole) for log_prob, rows in found]
        best.alternatives = tuple(sorted(others, key=lambda tree: -(tree.log_prob or 0.0)))
        return best

    def _tree(
        self, words: Sequence[str], rows: list[NodeRow], log_prob: float, is_whole: bool
    ) -> Tree:
        tree = Tree(Node(ROOT), list(words), log_prob=log_prob)
        nodes = [tree.root]
        for label, parent, position, confidence in rows:
            node = Node(self._labels[label], [], position)
            node.marks, node.confidence = self._parts[label], confidence
            nodes[parent + 1].children.append(node)
            nodes.append(node)
        if self._is_split:
            merge_components(tree)
        if not is_whole:
            tree.status = "partial" if len(rows) > len(words) else "flat"
        return tree.sort()
