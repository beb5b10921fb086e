"""Two sentences of the German starter, and the trees that a parser trained on it gives them."""

import multiprocessing

FRONTED = "Die Versicherung kann man sparen."
FRONTED_TREE = (
    "(ROOT (S (VP (NP (ART 0=Die) (NN 1=Versicherung)) (VVINF 4=sparen)) (VMFIN 2=kann) "
    "(PIS 3=man)) ($. 5=.))"
)
PLAIN = "Der Zug nach Hamburg fährt heute von Gleis sieben ab."
PLAIN_TREE = (
    "(ROOT (S (NP (ART 0=Der) (NN 1=Zug) (PP (APPR 2=nach) (NE 3=Hamburg))) (VVFIN 4=fährt) "
    "(ADV 5=heute) (PP (APPR 6=von) (NN 7=Gleis) (CARD 8=sieben)) (PTKVZ 9=ab)) ($. 10=.))"
)
TEXT, TREES = f"{PLAIN} {FRONTED}", [PLAIN_TREE, FRONTED_TREE]

# Windows has no `fork`.
START_METHODS = sorted({"fork", "spawn"}.intersection(multiprocessing.get_all_start_methods()))


def trees(doc):
    return [str(tree) for tree in doc._.trees]
