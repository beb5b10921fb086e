"""Where a Doc keeps its trees, and how their leaves find their tokens.

A tree is stored like a Span extension of its sentence, which spaCy moves along in
`Doc.from_docs` and `Span.as_doc`. Its leaves hold character offsets within the sentence, so a
tree follows when tokens are merged or split. `Span.as_doc` also copies the trees of the
other sentences, which `Doc.from_docs` may then lay over any text; a checksum tells those apart.
"""

from bisect import bisect_left, bisect_right
from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary, WeakValueDictionary

from spacy.tokens import Doc, Span, Token

from ...errors import AnnotationError
from ...trees import Node, Tree
from ...trees.dependencies import head_words
from ...trees.records import Record, decode, encode
from ...trees.retokenizing import retokenized
from .words import DocColumns, Words, checksum, words_in

if TYPE_CHECKING:
    from .constituent import Constituent

_PREFIX = ("._.", "disco_tree")
Key = tuple[str, str, int, int]


class Anchored:
    """A stored tree with the token of each leaf. It must not refer to the Doc that caches it."""

    def __init__(self, key: Key, stored: Record, words: Words, columns: DocColumns) -> None:
        self.key, self.stored, self.words, self.n_tokens = (
            key,
            stored,
            words.texts,
            len(columns.doc),
        )
        self.offsets = words.offsets
        """From the first character of the `key`."""
        is_same = words.offsets == list(stored["offsets"])
        self.record = (
            stored if is_same else _retokenized(stored, words, columns.text[key[2] : key[3]])
        )
        self.tokens = list(words.tokens)
        self.constituents: WeakValueDictionary[Node, Constituent] = WeakValueDictionary()
        self.continuous: Any = None
        """Where benepar's extensions keep their view of it."""

    def still_has(self, token: Token) -> bool:
        """Whether the Doc has the same tree and the same tokens, as far as a glance can tell."""
        doc, position = token.doc, bisect_left(self.tokens, token.i)
        return (
            len(doc) == self.n_tokens
            and _records(doc).get(self.key) is self.stored
            and position < len(self.tokens)
            and (token.idx, token.idx + len(token)) == self._characters(position)
        )

    def token(self, doc: Doc, position: int) -> Token:
        """The token of a leaf, even if the Doc has been retokenized since."""
        span = doc.char_span(*self._characters(position))
        if span is None or len(span) != 1:
            raise AnnotationError(
                f"The tokens of {' '.join(self.words)!r} were merged or split after this phrase "
                "was read. Read it again, from doc._.constituents or token._.constituent."
            )
        return span[0]

    def _characters(self, position: int) -> tuple[int, int]:
        start, end = self.offsets[2 * position : 2 * position + 2]
        return self.key[2] + start, self.key[2] + end

    @cached_property
    def tree(self) -> Tree:
        return decode(self.record, self.words)

    @cached_property
    def spans(self) -> dict[Node, int]:
        return self.tree.spans()

    @cached_property
    def heads(self) -> dict[Node, int]:
        return head_words(self.tree)

    @cached_property
    def parents(self) -> dict[Node, Node]:
        return {child: node for node in self.spans for child in node.children}

    @cached_property
    def leaves(self) -> dict[int, Node]:
        """By the index of their token."""
        return dict(zip(self.tokens, self.tree.leaves, strict=True))


_anchored: WeakKeyDictionary[Doc, dict[int, Anchored]] = WeakKeyDictionary()
"""By the index of each word."""


def _records(doc: Doc) -> dict[Any, Any]:
    """spaCy's own keys are tuples too, although its type stubs allow only strings."""
    return doc.user_data


def words_of(sentence: Span) -> list[Token]:
    """The tokens that are leaves. White space belongs to no phrase."""
    return [token for token in sentence if not token.is_space]


def store(sentence: Span, tree: Tree) -> None:
    """Give a sentence its tree, which has a leaf for each of its words."""
    if len(words_of(sentence)) != len(tree) or not len(sentence):
        raise AnnotationError(f"A tree of {len(tree)} words does not fit {sentence.text!r}.")
    store_record(sentence.doc, words_in(sentence), encode(tree))


def replace(sentence: Span, tree: Tree) -> None:
    """As `store`, in place of any trees that its words have. It becomes a sentence."""
    doc, start, end = sentence.doc, sentence.start_char, sentence.end_char
    store(sentence, tree)
    old = [key for key in filter(_is_key, _records(doc)) if key[2] < end and start < key[3]]
    old.remove((*_PREFIX, start, end))
    for key in old:
        del _records(doc)[key]
    if old and not doc.has_annotation("DEP"):  # Dependencies fix the boundaries.
        for token in doc[sentence.start : sentence.end + 1]:
            token.is_sent_start = token.i in (sentence.start, sentence.end)


def store_record(doc: Doc, words: Words, record: Record) -> None:
    anchor = {"offsets": words.offsets, "checksum": words.checksum}
    _records(doc)[_PREFIX + words.characters] = {**record, **anchor}


def _is_key(key: Any) -> bool:
    return isinstance(key, tuple) and key[:2] == _PREFIX


def clear(doc: Doc) -> None:
    for key in list(filter(_is_key, doc.user_data)):
        del doc.user_data[key]


def _stored_keys(doc: Doc, text: str) -> list[Key]:
    """In the order of the text."""
    return sorted(
        key
        for key, record in _records(doc).items()
        if _is_key(key) and key[2] >= 0 and record["checksum"] == checksum(text[key[2] : key[3]])
    )


def _load(columns: DocColumns, key: Key) -> Anchored | None:
    """`None` if all its words were merged into a token of the sentence before."""
    doc, starts = columns.doc, columns.starts
    stored = _records(doc)[key]
    if not (offsets := stored["offsets"]):
        return None
    # A token belongs to the tree that has its first character, white space aside.
    start, stop = key[2] + offsets[0], key[2] + offsets[-1]
    first, end = bisect_right(starts, start) - 1, bisect_left(starts, stop)
    first += bool(columns.text[starts[first] : start].strip())
    if first >= end or not (words := columns.words(first, end)).texts:
        return None
    if shift := words.characters[0] - key[2]:
        words = words._replace(offsets=[offset + shift for offset in words.offsets])
    cache = _anchored.setdefault(doc, {})
    known = cache.get(words.tokens[0]) if words.tokens else None
    if (
        known is None
        or known.stored is not stored
        or (known.tokens, known.offsets) != (list(words.tokens), words.offsets)
    ):
        known = Anchored(key, stored, words, columns)
        cache.update(dict.fromkeys(known.tokens, known))
    known.n_tokens = len(doc)
    return known


def _retokenized(stored: Record, words: Words, text: str) -> Record:
    starts, ends = stored["offsets"][::2], stored["offsets"][1::2]
    sources = [
        range(bisect_right(ends, start), bisect_left(starts, end))
        for start, end in zip(words.offsets[::2], words.offsets[1::2], strict=True)
    ]
    old_words = [text[start:end] for start, end in zip(starts, ends, strict=True)]
    return encode(retokenized(decode(stored, old_words), words.texts, sources))


def load_stored(doc: Doc) -> list[Anchored]:
    """Whatever trees a Doc has."""
    columns = DocColumns(doc)
    found = (_load(columns, key) for key in _stored_keys(doc, columns.text))
    return [anchored for anchored in found if anchored is not None]


def load_all(doc: Doc) -> list[Anchored]:
    """The trees of a Doc, all of whose words must have been parsed."""
    found = load_stored(doc)
    n_words = sum(len(anchored.tokens) for anchored in found)
    if n_words != len(doc) and n_words != len(words_of(doc[:])):
        raise _unparsed("Part of this Doc" if found else "This Doc")
    return found


def load_around(token: Token) -> Anchored:
    """The tree of the sentence that has this word."""
    doc = token.doc
    known = _anchored.get(doc, {}).get(token.i)
    if known is not None and known.still_has(token):
        return known
    # Reading the Doc takes as long for one tree as for all, and the others will be asked for next.
    for anchored in load_stored(doc):
        if anchored.tokens and anchored.tokens[0] <= token.i <= anchored.tokens[-1]:
            return anchored
    raise _unparsed("This sentence")


def _unparsed(what: str) -> AnnotationError:
    return AnnotationError(
        f"{what} has no constituency tree. Add the parser with nlp.add_pipe('disco_parser') and "
        "process the text with it, or assign span._.tree for the words that have none. To keep "
        "trees in a DocBin pass store_user_data=True, and in Span.as_doc pass "
        "copy_user_data=True and whole sentences."
    )
