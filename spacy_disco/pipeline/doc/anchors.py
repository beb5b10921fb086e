"""Where a Doc keeps its trees, and how their leaves find their tokens.

A tree is stored like a Span extension of its sentence, which spaCy moves along in
`Doc.from_docs` and `Span.as_doc`. Its leaves hold character offsets within the sentence, so a
change to the tokens is noticed and never shifts them. `Span.as_doc` also copies the trees of the
other sentences, which `Doc.from_docs` may then lay over any text; a checksum tells those apart.
"""

import zlib
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary, WeakValueDictionary

from spacy.tokens import Doc, Span, Token

from ...errors import AnnotationError
from ...trees import Node, Tree
from ...trees.dependencies import head_words
from .records import Record, decode, encode

if TYPE_CHECKING:
    from .constituent import Constituent

_PREFIX = ("._.", "disco_tree")
Key = tuple[str, str, int, int]


class Anchored:
    """A stored tree with the token of each leaf. It must not refer to the Doc that caches it."""

    def __init__(self, record: Record, words: Sequence[Token]) -> None:
        self.record = record
        self.tokens = [word.i for word in words]
        self._characters = [(word.idx, word.idx + len(word)) for word in words]
        self.tree = decode(record, [word.text for word in words])
        self.constituents: WeakValueDictionary[Node, Constituent] = WeakValueDictionary()

    def token(self, doc: Doc, position: int) -> Token:
        """The token of a leaf, even if the Doc has been retokenized since."""
        span = doc.char_span(*self._characters[position])
        if span is None or len(span) != 1:
            raise _retokenized(" ".join(self.tree.words))
        return span[0]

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


_anchored: WeakKeyDictionary[Doc, dict[Key, Anchored]] = WeakKeyDictionary()


def _records(doc: Doc) -> dict[Any, Any]:
    """spaCy's own keys are tuples too, although its type stubs allow only strings."""
    return doc.user_data


def words_of(sentence: Span) -> list[Token]:
    """The tokens that are leaves. White space belongs to no phrase."""
    return [token for token in sentence if not token.is_space]


def _offsets(words: Sequence[Token], origin: int) -> list[int]:
    return [n for word in words for n in (word.idx - origin, word.idx + len(word) - origin)]


def _checksum(text: str) -> int:
    return zlib.crc32(text.encode())


def store(sentence: Span, tree: Tree, words: Sequence[Token] | None = None) -> None:
    """Give a sentence its tree, which has a leaf for each of its `words`."""
    words = words_of(sentence) if words is None else words
    if len(words) != len(tree):
        raise AnnotationError(f"A tree of {len(tree)} words does not fit {sentence.text!r}.")
    anchor = {"offsets": _offsets(words, sentence.start_char), "checksum": _checksum(sentence.text)}
    record = encode(tree) | anchor
    _records(sentence.doc)[(*_PREFIX, sentence.start_char, sentence.end_char)] = record


def _is_key(key: Any) -> bool:
    return isinstance(key, tuple) and key[:2] == _PREFIX


def clear(doc: Doc) -> None:
    for key in list(filter(_is_key, doc.user_data)):
        del doc.user_data[key]


def _stored_keys(doc: Doc) -> list[Key]:
    """In the order of the text."""
    text = doc.text
    return sorted(
        key
        for key, record in _records(doc).items()
        if _is_key(key) and key[2] >= 0 and record["checksum"] == _checksum(text[key[2] : key[3]])
    )


def _load(doc: Doc, key: Key) -> Anchored:
    record = _records(doc)[key]
    sentence = doc.char_span(key[2], key[3], alignment_mode="expand")
    words = words_of(sentence) if sentence is not None else []
    if _offsets(words, key[2]) != list(record["offsets"]):
        raise _retokenized(doc.text[key[2] : key[3]])
    cache = _anchored.setdefault(doc, {})
    known = cache.get(key)
    if known is None or known.record is not record or known.tokens != [word.i for word in words]:
        known = cache[key] = Anchored(record, words)
    return known


def load_stored(doc: Doc) -> list[Anchored]:
    """Whatever trees a Doc has."""
    return [_load(doc, key) for key in _stored_keys(doc)]


def load_all(doc: Doc) -> list[Anchored]:
    """The trees of a Doc, all of whose words must have been parsed."""
    found = load_stored(doc)
    if sum(len(anchored.tokens) for anchored in found) != len(words_of(doc[:])):
        raise _unparsed("Part of this Doc" if found else "This Doc")
    return found


def load_around(token: Token) -> Anchored:
    """The tree of the sentence that has this word."""
    doc = token.doc
    if doc.has_annotation("SENT_START"):
        sentence = token.sent
        key = (*_PREFIX, sentence.start_char, sentence.end_char)
        if _records(doc).get(key, {}).get("checksum") == _checksum(sentence.text):
            return _load(doc, key)
    for key in _stored_keys(doc):
        if key[2] < token.idx + len(token) and token.idx < key[3]:
            return _load(doc, key)
    raise _unparsed("This sentence")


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
