"""Alpino XML, the format of the Alpino and Lassy treebanks.

Nesting gives the tree and `begin` the order of the words. A node that has nothing but an
`index` stands for the full node with that index, and becomes a secondary edge.

A treebank is thousands of small and plain files, which are scanned. All others go through lxml.
"""

cimport cython
from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeUTF8
from libcpp.string cimport string
from libcpp.vector cimport vector

from ...trees.node cimport Node, new_node

import os
from itertools import chain, islice

from ...trees import ROOT, Tree
from ...trees.marks import NO_MARKS
from .building import ABSENT, Malformed, build_each, tidy
from .markup import elements

cdef enum:
    MAX_STRINGS = 1 << 17

cdef dict _strings = {}


cdef extern from "plain_xml.hpp" namespace "plain_xml" nogil:
    cdef cppclass Chars:
        bint operator==(const char*)
        const char* data()
        size_t size()

    cdef cppclass Attribute:
        Chars name, value

    cdef cppclass Element:
        Chars name
        int parent, line
        size_t first_attribute, end_attribute

    cdef cppclass Scanner:
        vector[Element] elements
        vector[Attribute] attributes
        bint scan(const char* text, size_t size) except +

    bint read_file(const string& name, size_t max_size, string& text) except +
    bint has_entities(Chars value)
    string unescaped(Chars value) except +


@cython.final
@cython.no_gc
cdef class _Source:
    """What the file says of a node, or of the document around the nodes."""

    cdef _Source parent
    cdef object line
    cdef bint has_children
    cdef str word, begin, tag, postag, lemma, cat, rel, index
    cdef Node phrase  # the one that its children join, once that is built


@cython.final
@cython.no_gc
cdef class Scan:
    """A file that is read and scanned, but has no nodes yet."""

    cdef str name
    cdef string path, text
    cdef Scanner scanner
    cdef bint is_plain

    def tree(self):
        """None unless the file is UTF-8 and has one plain and faultless sentence."""
        try:
            PyUnicode_DecodeUTF8(self.text.data(), self.text.size(), NULL)
            sentence = _scanned(self.scanner)
            return next(_named([_build(sentence)], self.name)) if sentence else None
        except (UnicodeDecodeError, Malformed):
            return None


def scan_files(list names, size_t max_size):
    """A `Scan` of each file that is small and plain, else None. It runs without the GIL."""
    cdef list scans = [Scan.__new__(Scan) for _ in names]
    cdef vector[void*] waiting
    cdef void* each
    cdef Scan scan
    for scan, name in zip(scans, names):
        if name and "\0" not in name:
            scan.name, scan.path = name, os.fsencode(name)
            waiting.push_back(<void*>scan)
    with nogil:
        for each in waiting:
            if read_file((<Scan>each).path, max_size, (<Scan>each).text):
                (<Scan>each).is_plain = (<Scan>each).scanner.scan(
                    (<Scan>each).text.c_str(), (<Scan>each).text.size()
                )
    return [scan if scan.is_plain else None for scan in scans]


def scan_text(str name, bytes content):
    """The tree of a plain file that is in memory, else None."""
    cdef Scan scan = Scan.__new__(Scan)
    scan.name, scan.text = name, content
    return scan.tree() if scan.scanner.scan(scan.text.c_str(), scan.text.size()) else None


def read(text):
    yield from _named(build_each(_build, _sentences(iter(text.blocks))), text.name)


def _named(trees, name):
    """Most files hold one sentence, which goes by the file's name."""
    stem, suffix = os.path.splitext(os.path.basename(name))
    for tree in trees:
        if isinstance(tree, Tree) and suffix == ".xml":
            tree.id, stem = tree.id or stem or None, ""
        yield tree


cdef _sentences(blocks):
    """For each, its sources from the top down, and its id."""
    cdef Scanner scanner
    cdef Py_ssize_t size
    cdef const char* data
    start = list(islice(blocks, 2))
    if len(start) == 1:
        data = PyUnicode_AsUTF8AndSize(start[0], &size)
        if scanner.scan(data, size) and (sentence := _scanned(scanner)):
            return [sentence]
    return map(_parsed, elements(chain(start, blocks), "alpino_ds"))


def _parsed(document):
    cdef _Source source = _Source()
    source.line = document.sourceline
    sources = {document: source}
    for element in document.iter("{*}node"):
        get = element.get
        source = sources[element] = _Source()
        source.parent = sources.get(element.getparent())
        source.line, source.has_children = element.sourceline, len(element)
        source.word, source.rel, source.index = get("word"), get("rel"), get("index")
        if source.word:
            source.begin, source.postag = get("begin"), get("postag")
            source.tag, source.lemma = get("pt") or get("pos"), get("lemma") or get("root")
        else:
            source.cat = get("cat")
    sentence = next(document.iterchildren("{*}sentence"), None)
    sentid = None if sentence is None else sentence.get("sentid")
    return list(sources.values()), sentid or document.get("id")


cdef tuple _scanned(Scanner& scanner):
    """The same as `_parsed`, or None unless the document is a single sentence."""
    cdef Element element
    cdef _Source source, parent
    cdef size_t place
    cdef list by_element = [], ids = []
    cdef str document_id = None
    for element in scanner.elements:
        if (element.name == b"alpino_ds") != (element.parent < 0):
            return None
        source, parent = None, by_element[element.parent] if element.parent >= 0 else None
        if parent is not None:
            parent.has_children = True
        if element.parent < 0 or element.name == b"node":
            source = _Source.__new__(_Source)
            source.parent, source.line = parent, element.line
            for place in range(element.first_attribute, element.end_attribute):
                _note(source, scanner.attributes[place].name, scanner.attributes[place].value)
                if element.parent < 0 and scanner.attributes[place].name == b"id":
                    document_id = _text(scanner.attributes[place].value)
        elif element.parent == 0 and element.name == b"sentence":
            ids.append(None)
            for place in range(element.first_attribute, element.end_attribute):
                if scanner.attributes[place].name == b"sentid":
                    ids[len(ids) - 1] = _text(scanner.attributes[place].value)
        by_element.append(source)
    sentid = ids[0] if ids else None
    return [source for source in by_element if source is not None], sentid or document_id


cdef int _note(_Source source, Chars name, Chars value) except -1:
    if name == b"word":
        source.word = _text(value)
    elif name == b"begin":
        source.begin = _text(value)
    elif name == b"pt":
        source.tag = _text(value) or source.tag
    elif name == b"pos":
        source.tag = source.tag or _text(value)
    elif name == b"postag":
        source.postag = _text(value)
    elif name == b"lemma":
        source.lemma = _text(value) or source.lemma
    elif name == b"root":
        source.lemma = source.lemma or _text(value)
    elif name == b"cat":
        source.cat = _text(value)
    elif name == b"rel":
        source.rel = _text(value)
    elif name == b"index":
        source.index = _text(value)
    return 0


cdef str _text(Chars value):
    if not has_entities(value):
        return PyUnicode_DecodeUTF8(value.data(), value.size(), NULL)
    cdef string plain = unescaped(value)
    return PyUnicode_DecodeUTF8(plain.data(), plain.size(), NULL)


def _build(tuple sentence):
    cdef list sources = sentence[0], references = [], words = []
    cdef _Source source, document = sources[0]
    cdef dict leaves = {}, indexed = {}
    cdef Node node, parent, root = new_node(ROOT, [], -1, NO_MARKS)
    document.phrase = root
    for source in sources:
        parent = None if source.parent is None else source.parent.phrase
        if parent is None:
            continue  # It is the document, or part of another layer or of a word.
        if source.word:
            node = _leaf(source)
            if node.index in leaves:
                raise Malformed(source.line, f"two words are at position {node.index}")
            leaves[node.index] = node, _shared(source.word)
        elif source.has_children or source.cat:
            label = ABSENT if source.cat is None else _shared(source.cat.upper())
            if parent is root and (label == "TOP" or (source.rel == "top" and label == ABSENT)):
                source.phrase = root
                continue
            node = source.phrase = new_node(label, [], -1, NO_MARKS)
        elif source.index:
            references.append((source.index, ABSENT if source.rel is None else source.rel, parent))
            continue
        else:
            raise Malformed(source.line, "a node has no word, no category and no index")
        node.function = _category(source.rel)
        parent.children.append(node)
        if source.index:
            indexed[source.index] = node
    if not leaves:
        raise Malformed(document.line, "the sentence has no words")

    for index, function, parent in references:
        if index in indexed:
            indexed[index].secondary += ((function, parent),)
    for position, begin in enumerate(sorted(leaves)):
        node, word = leaves[begin]
        node.index = position
        words.append(word)
    return tidy(Tree(root, words, sentence[1]))


cdef Node _leaf(_Source source):
    if not (source.begin and source.begin.isdecimal()):
        raise Malformed(source.line, f"the word {source.word!r} has no position in `begin`")
    tag = _shared(source.tag or ABSENT)
    # Alpino joins the parts of most lemmas with an underscore, and of a few with a space.
    cdef str lemma = source.lemma or ABSENT
    cdef Node leaf = new_node(tag, [], int(source.begin), NO_MARKS)
    leaf.lemma = None if lemma == ABSENT else _shared(lemma.replace(" ", "_"))
    leaf.morph = _category(source.postag)
    return leaf


cdef _category(str value):
    return _shared(value) if value and value != ABSENT else None


cdef _shared(str text):
    """One string serves many nodes, which saves memory and makes every later look-up quicker."""
    if len(_strings) == MAX_STRINGS:
        _strings.clear()
    return _strings.setdefault(text, text)
