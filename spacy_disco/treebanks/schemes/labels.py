"""Annotation schemes as data: what names a head, and which labels to split."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice

from ...trees import ROOT, Node, Tree
from ...trees.heads import HeadRules, HeadTable
from ...trees.marks import Marks, with_mark
from ...trees.traversal import phrases_below
from .head_guessing import guess_head_rules
from .penn import COLLINS, split_categories
from .universal.words import RELATIONS, TAGS


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _in_order(text: str) -> tuple[str, ...]:
    return tuple(text.split())


_SENTENCE_ENDS = frozenset(".!?")
_NEARLY_ALL = 0.95


@dataclass(frozen=True)
class Scheme:
    name: str
    labels: frozenset[str] = frozenset()
    """Phrase labels and tags by which the scheme is recognized."""
    head_functions: tuple[str | None, ...] = ()
    """The function labels that name a head, the strongest first."""
    head_labels: tuple[str, ...] = ()
    """The labels that make the best heads, for where functions and counts do not decide."""
    head_children: Mapping[str, str] = field(default_factory=dict)
    """The same for each phrase label, the best first."""
    head_table: HeadTable = field(default_factory=dict)
    """For a scheme in which no function names a head."""
    open_class_threshold: int = 150
    """A tag with more word types than this is an open class (van Cranenburgh and Bod 2013)."""
    function_splits: Mapping[str, str] = field(default_factory=dict)
    """A phrase with this label is split off when it has this function."""
    splits_sentence_ends: bool = False
    tag_features: frozenset[str] = frozenset()
    """The morphological features that tell how a word behaves in a sentence."""
    split_categories: Callable[[Tree], None] | None = None
    """The state splits that depend on more than a node's own function."""
    defaults: Mapping[str, object] = field(default_factory=dict)
    """The grammar settings that suit the scheme, for where the user has set nothing."""
    dop_defaults: Mapping[str, object] = field(default_factory=dict)
    """Those that differ for a grammar with fragments."""

    def learn_heads(self, trees: Sequence[Tree]) -> HeadRules:
        if self.head_table:
            return HeadRules(table=self.head_table)
        if not self.head_functions:
            return guess_head_rules(trees)
        learned = HeadRules.learn(trees, self.head_functions, self.head_labels)
        scores = {
            parent: {label: 1 / rank for rank, label in enumerate(children.split(), 1)}
            for parent, children in self.head_children.items()
        }
        return replace(learned, scores=scores | learned.scores)

    def split_states(self, tree: Tree) -> Tree:
        """Add the state splits of van Cranenburgh and Bod (2013, footnote 4), in place."""
        if self.split_categories:
            self.split_categories(tree)
        if self.splits_sentence_ends:
            for leaf, word in zip(tree.leaves, tree.words, strict=True):
                if word in _SENTENCE_ENDS:
                    leaf.marks = with_mark(leaf.marks, "split", word)
        for node in phrases_below(tree.root) if self.function_splits else ():
            if node.function and self.function_splits.get(node.label) == node.function:
                node.marks = with_mark(node.marks, "split", node.function)
        return tree

    def split_tags(self, tree: Tree) -> Tree:
        """Refine tags with the treebank's morphology, in place."""
        for leaf in tree.leaves if self.tag_features else ():
            if leaf.morph:
                leaf.marks = _with_features(leaf.marks, leaf.morph, self.tag_features)
        return tree

    def tag_split(self, morph: str) -> str:
        """The telling features of `WW(pv,tgw,ev)` or `WW|pv|tgw|ev`."""
        return _select(morph, self.tag_features)


@lru_cache(maxsize=4096)
def _select(morph: str, features: frozenset[str]) -> str:
    return ",".join(part for part in re.split(r"[(),.|]", morph) if part in features)


@lru_cache(maxsize=4096)
def _with_features(marks: Marks, morph: str, features: frozenset[str]) -> Marks:
    return with_mark(marks, "split", _select(morph, features) or marks.split)


NEGRA = Scheme(
    "negra",
    labels=_words(
        "AP AVP CAP CAVP CNP CO CPP CS CVP MPN NM PN VZ "
        "ADJA ADJD APPR APPRART ART KON KOUS NE PIS PPER VAFIN VMFIN VVFIN VVINF VVPP $. $,"
    ),
    head_functions=("HD", "AC", "PH", "NK", "CJ", "PNC", "NMC", "AVC", "ADC", "UC", "DH"),
    head_labels=_in_order(
        "VVFIN VAFIN VMFIN VVIMP VAIMP VVIZU VZ VVINF VAINF VMINF VVPP VAPP VMPP APPR APPRART APPO "
        "NN NE PN MPN CNP NP PPER PIS PDS PWS PRELS PRF FM ADJA ADJD CARD AP ADV"
    ),
    function_splits={"S": "RC"},
    splits_sentence_ends=True,
)
ALPINO = Scheme(
    "alpino",
    labels=_words(
        "CONJ CP DU INF MWU OTI PPART REL SMAIN SSUB SV1 TI WHQ bw let lid spec tsw tw vg vnw vz ww"
    ),
    head_functions=("hd", "cmp", "rhd", "whd", "crd", "nucl", "cnj", "dp", "mwp"),
    head_labels=_in_order("vg vz ww n spec MWU NP adj tw vnw bw"),
    open_class_threshold=100,
    splits_sentence_ends=True,
    tag_features=_words(
        "pv inf vd od prenom nom eigen neven onder fin deeleigen "
        "pers refl bez vb betr adv-pron nomin obl"
    ),
)
PENN = Scheme(
    "penn",
    labels=_words(
        "ADJP ADVP NML PRN QP SBAR SBARQ SINV SQ WHADVP WHNP -NONE- CC CD DT HYPH IN JJ MD "
        "NNP NNS PRP PRP$ RB TO VB VBD VBG VBN VBP VBZ WDT WP WRB"
    ),
    head_table=COLLINS,
    split_categories=split_categories,
    defaults={"v": 2, "h": None, "min_context": 0, "signatures": "english"},
    dop_defaults={"v": 1, "h": 1, "min_context": 300},
)
_CLAUSE_HEADS = "VP S SQ SBAR SBARQ ADJP NP PP"
_NOMINAL_HEADS = "NOUN PROPN NP PRON NUM NML ADJ SYM X DET"
UNIVERSAL = Scheme(
    "universal",
    labels=TAGS - _words("ADJ ADV DET SYM X"),
    head_functions=(None,),
    head_children={
        **dict.fromkeys(("S", "SQ", "PRN"), _CLAUSE_HEADS),
        **dict.fromkeys(("SBAR", "SBARQ"), f"S SQ {_CLAUSE_HEADS}"),
        **dict.fromkeys(("NP", "NML", "WHNP"), _NOMINAL_HEADS),
        **dict.fromkeys(("PP", "WHPP"), "NP WHNP S ADJP ADVP PP ADP"),
        **dict.fromkeys(("ADJP", "WHADJP"), "ADJ ADJP VERB"),
        **dict.fromkeys(("ADVP", "WHADVP", "PRT"), "ADV ADVP ADP"),
        "VP": "VERB VP ADJP NP PP ADVP S SBAR AUX",
        "QP": "NUM QP",
        "CONJP": "CCONJ",
        "INTJ": "INTJ",
    },
    open_class_threshold=100,
    splits_sentence_ends=True,
)
GENERIC = Scheme("generic")

SCHEMES = {scheme.name: scheme for scheme in (NEGRA, ALPINO, PENN, UNIVERSAL, GENERIC)}


def detect_scheme(trees: Iterable[Tree]) -> Scheme:
    """The scheme whose own labels are commonest, if they make up a fifth of all."""
    nodes = [node for tree in islice(trees, 1000) for node in tree.root.bottom_up()]
    counts = Counter(node.label for node in nodes)
    if _is_universal(nodes, counts):
        return UNIVERSAL
    hits = {s.name: sum(counts[label] for label in s.labels) for s in (NEGRA, ALPINO, PENN)}
    best = max(hits, key=hits.__getitem__)
    return SCHEMES[best] if hits[best] * 5 >= counts.total() > 0 else GENERIC


def _is_universal(nodes: list[Node], counts: Counter[str]) -> bool:
    """It takes Penn's phrases together with UD's tags or relations, as other schemes have each."""
    phrases = [node.label for node in nodes if node.children and node.label != ROOT]
    if not _are_among(phrases, UNIVERSAL.head_children):
        return False
    tags = [node.label for node in nodes if node.is_leaf]
    if not UNIVERSAL.labels.isdisjoint(counts) and _are_among(tags, TAGS):
        return True
    relations = [node.function.partition(":")[0] for node in nodes if node.function]
    return bool(phrases and relations) and _are_among(relations, RELATIONS)


def _are_among(labels: list[str], known: Container[str]) -> bool:
    return sum(label in known for label in labels) >= _NEARLY_ALL * len(labels)
