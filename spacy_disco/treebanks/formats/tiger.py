"""TIGER-XML: for each sentence a list of words, and a list of phrases with edges to children."""

import re
from collections.abc import Iterable, Iterator

from lxml import etree

from ...trees import ROOT, Node, Tree
from ...trees.notation import escape, full_label
from .building import ABSENT, Malformed, Text, build_each, from_graph, optional
from .markup import Element, elements
from .numbering import Numbering

_SOURCE_ID = "source_id"
_NUMBERED = re.compile(r"s?([0-9]{1,9})")
# XML has no way to write most control characters, so they are spelled as in discbracket.
_CODE = "0[0-8BCEF]|1[0-9A-F]|23|FFF[EF]"
_NOT_XML = re.compile(rf"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|#(?=x(?:{_CODE}))")
_ESCAPE = re.compile(rf"#x({_CODE})#")
_OPENING = """\
<?xml version="1.0" encoding="UTF-8"?>
<corpus id="corpus">
<head>
  <annotation>
    <feature name="word" domain="T"/>
    <feature name="lemma" domain="T"/>
    <feature name="pos" domain="T"/>
    <feature name="morph" domain="T"/>
    <feature name="cat" domain="NT"/>
    <edgelabel/>
    <secedgelabel/>
  </annotation>
</head>
<body>
"""


def read(text: Text) -> Iterator[Tree | Malformed]:
    return build_each(_build, _sentences_and_links(text))


def _sentences_and_links(text: Text) -> Iterator[Element]:
    is_tiger = False
    for element in elements(text.blocks, "s", "subcorpus", "body"):
        if element.tag.rpartition("}")[2] == "s" or element.get("external"):
            is_tiger = True
            yield element
        elif not len(element) and not (element.text or "").strip():
            is_tiger = True  # An empty corpus.
    if not is_tiger:
        raise Malformed(
            None, "has no trees in the format tiger, which has each in <s>; check --from"
        )


def _value(element: Element, name: str) -> str | None:
    value: str | None = element.get(name)
    if value and "#" in value:
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
    return value


def _build(sentence: Element) -> Tree:
    if external := sentence.get("external"):
        raise Malformed(sentence.sourceline, f"links are not followed; read {external} instead")
    words: list[str] = []
    nodes: dict[Element, Node] = {}
    for element in sentence.iter("{*}t"):
        word = _value(element, "word")
        if word is None:
            raise Malformed(element.sourceline, f"the terminal {element.get('id')} has no word")
        if not word:
            nodes[element] = Node(ABSENT)  # An empty element is dropped like a childless phrase.
            continue
        nodes[element] = Node(
            _value(element, "pos") or ABSENT,
            index=len(words),
            lemma=optional(_value(element, "lemma")),
            morph=optional(_value(element, "morph")),
        )
        words.append(word)
    if not words:
        raise Malformed(sentence.sourceline, "the sentence has no words")
    for element in sentence.iter("{*}nt"):
        nodes[element] = Node(_value(element, "cat") or ABSENT)

    lines = {node: element.sourceline for element, node in nodes.items()}
    tree = from_graph(Node(ROOT), words, lines, _follow_edges(nodes))
    tree.id = _value(sentence, _SOURCE_ID) or sentence.get("id")
    return tree


def _follow_edges(nodes: dict[Element, Node]) -> dict[Node, Node]:
    """Find each node's parent, and set its function and secondary edges."""
    by_id: dict[str, Node] = {}
    for element, node in nodes.items():
        if (name := element.get("id")) and by_id.setdefault(name, node) is not node:
            raise Malformed(element.sourceline, f"two nodes have the id {name}")

    def target(edge: Element) -> Node:
        if edge.get("idref") not in by_id:
            raise Malformed(edge.sourceline, f"an edge to {edge.get('idref')}, which is missing")
        return by_id[edge.get("idref")]

    parents: dict[Node, Node] = {}
    further_parents = []
    for element, node in nodes.items():
        for edge in element.iterchildren("{*}edge") if not node.is_leaf else ():
            child = target(edge)
            if child not in parents:
                parents[child], child.function = node, optional(_value(edge, "label"))
            elif parents[child] is not node:
                further_parents.append((edge, child, node))
        for edge in element.iterchildren("{*}secedge"):
            # These point from child to parent, except in tools that aim them at words.
            other = target(edge)
            child, parent = (other, node) if other.is_leaf else (node, other)
            if not parent.is_leaf:
                child.secondary += ((_value(edge, "label") or ABSENT, parent),)
    for edge, child, parent in further_parents:
        if _contains(child, parent, parents):
            raise Malformed(edge.sourceline, f"a cycle: the phrase {child.label} contains itself")
        child.secondary += ((_value(edge, "label") or ABSENT, parent),)
    return parents


def _contains(phrase: Node, node: Node, parents: dict[Node, Node]) -> bool:
    seen = {phrase}
    while node not in seen and node in parents:
        seen.add(node)
        node = parents[node]
    return node is phrase


def write(trees: Iterable[Tree]) -> Iterator[str]:
    """Sentences get the ids `s1`, `s2`... that other tools expect, with their own numbers."""
    numbering = Numbering()
    yield _OPENING
    for tree in trees:
        numbered = _NUMBERED.fullmatch(tree.id or "")
        name = f"s{numbering.take(int(numbered[1]) if numbered else None)}"
        sentence = _element(None, "s", id=name)
        if tree.id and tree.id not in (name, name[1:]):
            sentence.set(_SOURCE_ID, escape(tree.id, _NOT_XML))
        _add_graph(sentence, tree, name)
        yield etree.tostring(sentence, encoding="unicode", pretty_print=True)
    yield "</body>\n</corpus>\n"


def _add_graph(sentence: Element, tree: Tree, name: str) -> None:
    leaves, phrases = tree.leaves, [node for node in tree.root.bottom_up() if node.children]
    ids = {leaf: f"{name}_{leaf.index + 1}" for leaf in leaves}
    ids |= {node: f"{name}_{n}" for n, node in enumerate(phrases, max(500, len(leaves) + 1))}
    graph = _element(sentence, "graph", root=ids[tree.root])
    terminals, nonterminals = _element(graph, "terminals"), _element(graph, "nonterminals")
    for node in leaves + phrases:
        label = "VROOT" if node is tree.root else full_label(node)
        if node.is_leaf:
            token = {"word": tree.words[node.index], "lemma": node.lemma}
            element = _element(terminals, "t", id=ids[node], **token, pos=label, morph=node.morph)
        else:
            element = _element(nonterminals, "nt", id=ids[node], cat=label)
        for child in node.children:
            _element(element, "edge", label=child.function, idref=ids[child])
        for function, parent in node.secondary:
            _element(element, "secedge", label=function, idref=ids[parent])


def _element(parent: Element | None, tag: str, **values: str | None) -> Element:
    attributes = {key: escape(value or ABSENT, _NOT_XML) for key, value in values.items()}
    if parent is None:
        return etree.Element(tag, attributes)
    return etree.SubElement(parent, tag, attributes)
