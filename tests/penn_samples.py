"""Penn trees with traces, and the discontinuous trees that they stand for."""

import re

from spacy_disco.treebanks.formats.brackets import bracket
from spacy_disco.treebanks.formats.building import Text
from spacy_disco.trees import Tree

CONSTRUCTIONS = {
    "wh-movement": (
        "T",
        """( (SBARQ (WHNP-1 (WP Who))
              (SQ (MD can) (NP-SBJ (PRP we)) (VP (VB ask) (NP (-NONE- *T*-1)))) (. ?)) )""",
        "(SBARQ (SQ (VP (WHNP 0=Who) 3=ask) 1=can (NP:SBJ 2=we)) 4=?)",
    ),
    "fronting": (
        "T",
        """( (S (S-TPC-1 (NP-SBJ (PRP It)) (VP (VBZ works))) (, ,) (NP-SBJ (NNP Ann))
              (VP (VBD said) (SBAR (-NONE- 0) (S (-NONE- *T*-1))))) )""",
        "(S (VP (SBAR (S:TPC (NP:SBJ 0=It) (VP 1=works))) 4=said) 2=, (NP:SBJ 3=Ann))",
    ),
    "modifier extraposition": (
        "ICH",
        """( (S (NP-SBJ (NP (NNS Letters)) (PP (-NONE- *ICH*-1)))
              (VP (VBD came) (PP-1 (IN from) (NP (NNP Peru))))) )""",
        "(S (NP:SBJ (NP 0=Letters) (PP 2=from (NP 3=Peru))) (VP 1=came))",
    ),
    "it-extraposition": (
        "EXP",
        """( (S (NP-SBJ (NP (PRP It)) (S (-NONE- *EXP*-1)))
              (VP (VBZ pays) (S-1 (NP-SBJ (-NONE- *)) (VP (TO to) (VP (VB wait)))))) )""",
        "(S (NP:SBJ (NP 0=It) (S (VP 2=to (VP 3=wait)))) (VP 1=pays))",
    ),
    "right-node raising": (
        "RNR",
        """( (S (NP-SBJ (PRP We)) (VP (VP (VBP grow) (NP (-NONE- *RNR*-1))) (CC and)
              (VP (VBP sell) (NP (-NONE- *RNR*-1))) (NP-1 (NNS pears)))) )""",
        "(S (NP:SBJ 0=We) (VP (VP 1=grow) 2=and (VP 3=sell (NP 4=pears))))",
    ),
    "surrounding argument": (
        "T-PRN",
        """( (S-1 (NP-SBJ (NNS Cats))
              (PRN (, ,) (S (NP-SBJ (PRP he)) (VP (VBD said) (S (-NONE- *T*-1)))) (, ,))
              (VP (VBP purr))) )""",
        "(PRN (S (VP (S (NP:SBJ 0=Cats) (VP 5=purr)) 3=said) (NP:SBJ 2=he)) 1=, 4=,)",
    ),
}
"""The type, the tree as the Wall Street Journal indexes it, and its `shape` after reattachment."""


def as_craft(text):
    """Move each index from the empty element to the phrase above it."""
    return re.sub(r" \(-NONE- (\*\w+\*)(-\d+)\)", r"\2 (-NONE- \1)", text)


def penn(text):
    (tree,) = bracket.read(Text("sample", [text + "\n"]))
    assert isinstance(tree, Tree), tree
    return tree


def shape(tree):
    """Discbracket with functions and marks, and without tags and root."""
    shown = {}
    for node in tree.root.bottom_up():
        label = f"{node.label}{node.marks}" + (f":{node.function}" if node.function else "")
        below = " ".join(shown[child] for child in node.children)
        word = f"{node.index}={tree.words[node.index]}"
        shown[node] = word if node.is_leaf else f"({label} {below})"
    return " ".join(shown[child] for child in tree.root.children)
