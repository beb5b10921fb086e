"""The Span extensions that benepar's users know.

A Span has no gaps, so these show a discontinuous phrase as one phrase for each of its parts.
They are registered only once a component is built: claiming the names on import would break
benepar for anyone who merely installs this package.
"""

from collections.abc import Iterator

from spacy.tokens import Span

from ...errors import AnnotationError
from ...treebanks.schemes import is_punctuation
from ...trees import Node
from ...trees.binarization import remove_marks
from ...trees.notation import escape, to_brackets
from ...trees.splitting import split_discontinuities
from .anchors import load_around, words_of
from .extensions import register_if_free


class _Phrase:
    """A Span's place in the continuous version of its sentence's tree."""

    def __init__(self, span: Span) -> None:
        words = words_of(span)
        if not words:
            raise AnnotationError("A Span without words is no constituent.")
        anchored = load_around(words[0])
        self._doc, self._tokens = span.doc, anchored.tokens
        self.tree = tree = remove_marks(split_discontinuities(anchored.tree.copy()))
        # As in the Penn Treebank, the top phrase is the sentence, punctuation and all.
        top = [
            child
            for child in tree.root.children
            if not (child.is_leaf and is_punctuation(tree.words[child.index], child.label))
        ]
        if len(top) == 1 and top[0].children:
            top[0].children += [child for child in tree.root.children if child is not top[0]]
            tree.root.children = top
        self._spans = tree.sort().spans()
        leaves = [anchored.leaves.get(word.i) for word in words]
        bits = sum(1 << leaf.index for leaf in leaves if leaf is not None)
        self.chain = [node for node in tree.root.walk() if self._spans[node] == bits]
        """The nodes over exactly this Span, from the top down."""
        if not self.chain or None in leaves:
            raise AnnotationError(f"{span.text!r} is not a constituent, nor a part of one.")
        if len(self.chain) > 1 and self.chain[0] is tree.root:
            del self.chain[0]

    def span(self, node: Node) -> Span:
        bits = self._spans[node]
        first, last = (bits & -bits).bit_length() - 1, bits.bit_length() - 1
        return self._doc[self._tokens[first] : self._tokens[last] + 1]


def get_labels(span: Span) -> tuple[str, ...]:
    phrase = _Phrase(span)
    return tuple(n.label for n in phrase.chain if n.children and n is not phrase.tree.root)


def get_parse_string(span: Span) -> str:
    phrase = _Phrase(span)

    def content(node: Node) -> str:
        word = [phrase.tree.words[node.index]] if node.is_leaf else []
        texts = (t.replace("(", "-LRB-").replace(")", "-RRB-") for t in (node.label, *word))
        return " ".join(map(escape, texts))

    return to_brackets(phrase.chain[0], content)


def get_children(span: Span) -> Iterator[Span]:
    phrase = _Phrase(span)
    return map(phrase.span, phrase.chain[-1].children)


def get_constituents(span: Span) -> Iterator[Span]:
    phrase = _Phrase(span)
    return (phrase.span(node) for node in phrase.chain[0].walk() if len(node.children) != 1)


def get_parent(span: Span) -> Span | None:
    phrase = _Phrase(span)
    parent = next(
        (
            n
            for n in phrase.tree.root.walk()
            if len(n.children) > 1 and phrase.chain[0] in n.children
        ),
        None,
    )
    return None if parent is None else phrase.span(parent)


def register_benepar_extensions() -> None:
    register_if_free(Span, "labels", getter=get_labels)
    register_if_free(Span, "parse_string", getter=get_parse_string)
    register_if_free(Span, "children", getter=get_children)
    register_if_free(Span, "constituents", getter=get_constituents)
    register_if_free(Span, "parent", getter=get_parent)
