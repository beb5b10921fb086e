"""The heads and category splits of Penn-style treebanks."""

from ...trees import Node, Tree
from ...trees.heads import HeadTable, Search, Side, head_child
from ...trees.marks import with_mark
from ...trees.traversal import phrases_below, top_down


def _by_priority(side: Side, labels: str = "") -> tuple[Search, ...]:
    return tuple(Search(side, (label,)) for label in labels.split()) or (Search(side, ()),)


# NML is the newer treebanks' name for a nominal inside a noun phrase.
_NOUN_PHRASE = (
    Search("right", ("NN", "NNP", "NNPS", "NNS", "NX", "NML", "POS", "JJR")),
    Search("left", ("NP",)),
    Search("right", ("$", "ADJP", "PRN")),
    Search("right", ("CD",)),
    Search("right", ("JJ", "JJS", "RB", "QP")),
)

COLLINS: HeadTable = {
    "ADJP": _by_priority(
        "left", "NNS QP NN $ ADVP JJ VBN VBG ADJP JJR NP JJS DT FW RBR RBS SBAR RB"
    ),
    "ADVP": _by_priority("right", "RB RBR RBS FW ADVP TO CD JJR JJ IN NP JJS NN"),
    "CONJP": _by_priority("right", "CC RB IN"),
    "FRAG": _by_priority("right"),
    "INTJ": _by_priority("left"),
    "LST": _by_priority("right", "LS :"),
    "NAC": _by_priority("left", "NN NNS NNP NNPS NP NAC EX $ CD QP PRP VBG JJ JJS JJR ADJP FW"),
    "NML": _NOUN_PHRASE,
    "NP": _NOUN_PHRASE,
    "NX": _NOUN_PHRASE,
    "PP": _by_priority("right", "IN TO VBG VBN RP FW"),
    "PRN": _by_priority("left"),
    "PRT": _by_priority("right", "RP"),
    "QP": _by_priority("left", "$ IN NNS NN JJ RB DT CD NCD QP JJR JJS"),
    "RRC": _by_priority("right", "VP NP ADVP ADJP PP"),
    "S": _by_priority("left", "TO IN VP S SBAR ADJP UCP NP"),
    "SBAR": _by_priority("left", "WHNP WHPP WHADVP WHADJP IN DT S SQ SINV SBAR FRAG"),
    "SBARQ": _by_priority("left", "SQ S SINV SBARQ FRAG"),
    "SINV": _by_priority("left", "VBZ VBD VBP VB MD VP S SINV ADJP NP"),
    "SQ": _by_priority("left", "VBZ VBD VBP VB MD VP SQ"),
    "UCP": _by_priority("right"),
    "VP": _by_priority("left", "TO VBD VBN MD VBZ VB VBG VBP VP ADJP NN NNS NP"),
    "WHADJP": _by_priority("left", "CC WRB JJ ADJP"),
    "WHADVP": _by_priority("right", "CC WRB"),
    "WHNP": _by_priority("left", "WDT WP WP$ WHADJP WHPP WHNP"),
    "WHPP": _by_priority("right", "IN TO FW"),
}
"""The head table of Collins (1999)."""

_VERB_FORMS = {"VB": "HINF", "TO": "HTO", "VBN": "HPART", "VBG": "HPART"}


def split_categories(tree: Tree) -> None:
    """The splits of Evang and Kallmeyer (2011, section 4.2), in a tree with its heads marked.

    The paper deletes an SBAR with one child, so that the phrase above sees the split of the
    clause. Here the SBAR takes that split over, which shows as much and loses no node.
    """
    with_extraction = _with_extraction(tree)
    for node in reversed(phrases_below(tree.root)):
        head, split = head_child(node), ""
        if node.label == "VP":
            split = _VERB_FORMS.get(head.label, "")
        elif node.label == "S" and node in with_extraction:
            split = "WH"
        elif node.label == "S" and head.label == "VP" and head.marks.split in ("HINF", "HTO"):
            split = "INF"
        elif node.label == "SBAR" and len(node.children) == 1:
            split = head.label + head.marks.split
        if split:
            node.marks = with_mark(node.marks, "split", split)


def _with_extraction(tree: Tree) -> set[Node]:
    """The phrases that a wh-element was extracted from, whether it was reattached or not."""
    if not any(node.label.startswith("WH") for node in top_down(tree.root)):
        return set()
    spans = tree.spans()
    opened_by: dict[Node, Node] = {}
    beside = set()
    for node, span in spans.items():
        if node.is_leaf:
            continue
        first = node.children[0]
        element = first if first.label.startswith("WH") else opened_by.get(first)
        if element is None:
            continue
        if node.label != "SBAR" or not span >> spans[element].bit_length() & 1:
            opened_by[node] = element  # It has not reached the clause that it introduces.
        elif element is first:
            beside.update(node.children)
    return beside | opened_by.keys()
