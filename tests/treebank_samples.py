"""One sentence in each format, and ways to compare what is read from them."""

from pathlib import Path

from spacy_disco.treebanks import read_treebank

FILES = Path(__file__).with_name("cases") / "files"
"""Small imitations of real treebanks and parsers."""
SCORES = FILES.with_name("scores")

DISCBRACKET = "(ROOT (S (VP (NN 0=Grüße) (VVPP 3=bestellt)) (VAFIN 1=hat) (PPER 2=er)) ($. 4=.))"

EXPORT = """\
#BOS 7
Grüße\tGruß\tNN\tAcc.Pl\tOA\t500
hat\thaben\tVAFIN\t--\tHD\t501
er\ter\tPPER\t--\tSB\t501\tSB\t500
bestellt\tbestellen\tVVPP\t--\tHD\t500
.\t--\t$.\t--\t--\t0
#500\t--\tVP\t--\tOC\t501
#501\t--\tS\t--\t--\t0
#EOS 7
"""

TIGER = """\
<?xml version="1.0" encoding="UTF-8"?>
<corpus><body>
<s id="7"><graph root="s"><terminals>
<t id="1" word="Grüße" lemma="Gruß" pos="NN" morph="Acc.Pl"/>
<t id="2" word="hat" lemma="haben" pos="VAFIN" morph="--"/>
<t id="3" word="er" lemma="er" pos="PPER"><secedge label="SB" idref="vp"/></t>
<t id="4" word="bestellt" lemma="bestellen" pos="VVPP"/>
<t id="5" word="." lemma="--" pos="$."/>
</terminals><nonterminals>
<nt id="vp" cat="VP"><edge label="OA" idref="1"/><edge label="HD" idref="4"/></nt>
<nt id="s" cat="S">
<edge label="HD" idref="2"/><edge label="SB" idref="3"/><edge label="OC" idref="vp"/></nt>
</nonterminals></graph></s>
</body></corpus>
"""

ALPINO = """\
<?xml version="1.0" encoding="UTF-8"?>
<alpino_ds version="1.3">
<node cat="top" rel="top">
<node begin="4" word="." lemma="--" pt="$." rel="--"/>
<node cat="s" rel="--">
<node begin="1" word="hat" lemma="haben" pt="VAFIN" pos="verb" rel="HD"/>
<node begin="2" word="er" lemma="er" pos="PPER" rel="SB" index="1"/>
<node cat="vp" rel="OC">
<node index="1" rel="SB"/>
<node begin="3" word="bestellt" root="bestellen" pt="VVPP" rel="HD"/>
<node begin="0" word="Grüße" lemma="Gruß" pt="NN" postag="Acc.Pl" rel="OA"/>
</node></node></node>
<sentence sentid="7">Grüße hat er bestellt .</sentence>
</alpino_ds>
"""

SAMPLES = {"export": EXPORT, "tiger": TIGER, "alpino": ALPINO, "discbracket": DISCBRACKET + "\n"}


def annotation(tree):
    """All that a tree says about its sentence, in a form that compares."""
    places = {node: place for place, node in enumerate(tree.root.walk())}
    secondary = [[(name, places[parent]) for name, parent in node.secondary] for node in places]
    return str(tree), [(node.function, node.lemma, node.morph) for node in places], secondary


def read(folder, content, **options):
    """The trees of a file with this content, whose name gives nothing away."""
    path = folder / "sample"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return list(read_treebank(path, **options))


def read_strings(folder, content, **options):
    return [str(tree) for tree in read(folder, content, **options)]
