"""Where a Doc keeps its trees, and how their leaves find their tokens.

A tree is stored like a Span extension of its sentence, which spaCy moves along in
`Doc.from_docs` and `Span.as_doc`. Its leaves hold character offsets within the sentence, so a
change to the tokens is noticed and never shifts them. `Span.as_doc` also copies the trees of the
other sentences, which `Doc.from_docs` may then lay over any text; a checksum tells those apart.
"""

from bisect import bisect_left, bisect_right
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary, WeakValueDictionary

from spacy.tokens import Doc, Span, Token

from ...errors import AnnotationError
from ...trees import Node, Tree
from ...trees.dependencies import head_words
from ...trees.records import Record, decode, encode
from .words import DocColumns, Words, checksum, words_in

if TYPE_CHECKING:
    from .constituent import Constituent

_PREFIX = ("._.", "disco_tree")
Key = tuple[str, str, int, int]


class Anchored:
    """A stored tree with the token of each leaf. It must not refer to the Doc that caches it."""

    def __init__(self, key: Key, record: Record, words: Words, n_tokens: int) -> None:
        self.key, self.record, self.words, self.n_tokens = key, record, words.texts, n_tokens
        self.tokens = list(words.tokens)
        self.constituents: WeakValueDictionary[Node, Constituent] = WeakValueDictionary()
        self.continuous: Any = None
        """Where benepar's extensions keep their view of it."""

    def still_has(self, token: Token) -> bool:
        """Whether the Doc has the same tree and the same tokens, as far as a glance can tell."""
        doc, position = token.doc, bisect_left(self.tokens, token.i)
        return (
            len(doc) == self.n_tokens
            and _records(doc).get(self.key) is self.record
            and (token.idx, token.idx + len(token)) == self._characters(position)
        )

    def token(self, doc: Doc, position: int) -> Token:
        """The token of a leaf, even if the Doc has been retokenized since."""
        span = doc.char_span(*self._characters(position))
        if span is None or len(span) != 1:
            raise _retokenized(" ".join(self.words))
        return span[0]

    def _characters(self, position: int) -> tuple[int, int]:
        offsets = self.record["offsets"]
        return self.key[2] + offsets[2 * position], self.key[2] + offsets[2 * position + 1]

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


def _load(columns: DocColumns, key: Key) -> Anchored:
    doc, starts = columns.doc, columns.starts
    record = _records(doc)[key]
    words = columns.words(bisect_right(starts, key[2]) - 1, bisect_left(starts, key[3]))
    shift = words.characters[0] - key[2]
    offsets = [offset + shift for offset in words.offsets] if shift else words.offsets
    if offsets != list(record["offsets"]):
        raise _retokenized(columns.text[key[2] : key[3]])
    cache = _anchored.setdefault(doc, {})
    known = cache.get(words.tokens[0]) if words.tokens else None
    if known is None or known.record is not record or known.tokens != list(words.tokens):
        known = Anchored(key, record, words, len(doc))
        cache.update(dict.fromkeys(known.tokens, known))
    known.n_tokens = len(doc)
    return known


def load_stored(doc: Doc) -> list[Anchored]:
    """Whatever trees a Doc has."""
    columns = DocColumns(doc)
    return [_load(columns, key) for key in _stored_keys(doc, columns.text)]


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
    columns, found = DocColumns(doc), None
    for key in _stored_keys(doc, columns.text):
        if found is None and key[2] < token.idx + len(token) and token.idx < key[3]:
            found = _load(columns, key)
        else:
            with suppress(AnnotationError):
                _load(columns, key)
    if found is None:
        raise _unparsed("This sentence")
    return found


def _retokenized(sentence: str) -> AnnotationError:
    return AnnotationError(
        f"The tokens of {sentence!r} were merged or split after it was parsed, so its tree no "
        "longer fits. Put disco_parser after the component that retokenizes, or run it again."
    )


def _unparsed(what: str) -> AnnotationError:
    return AnnotationError(
        f"{what} has no constituency tree. Add the parser with nlp.add_pipe('disco_parser') and "
        "process the text with it. To keep trees in a DocBin pass store_user_data=True, and in "
        "Span.as_doc pass copy_user_data=True and whole sentences."
    )
