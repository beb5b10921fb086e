"""`Tree.continuous`. The Penn trees are made up, in the style of the Wall Street Journal."""

import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_disco import Node, Tree, to_nltk
from spacy_disco.treebanks import read_treebank, resolve_traces, standard_split
from spacy_disco.treebanks.schemes.heads import with_heads

# A word is `word/TAG`, and one with no tag is punctuation or an empty element.
PENN = {
    "subject relative": "(NP (NP men/NNS) (SBAR (WHNP-1 who/WP) (S (NP-SBJ *T*-1) (VP left/VBD))))",
    "long relative": """(NP (NP cake/NN) (SBAR (WHNP-1 that/WDT) (S (NP-SBJ I/PRP) (VP think/VBP
        (SBAR 0 (S (NP-SBJ you/PRP) (VP baked/VBD (NP *T*-1))))))))""",
    "long relative in brackets": """(NP (NP tea/NN) (PRN (SBAR (WHNP-1 which/WDT) (S (NP-SBJ I/PRP)
        (VP think/VBP (SBAR 0 (S (NP-SBJ *T*-1) (VP helps/VBZ))))))))""",
    "stranding": """(SBARQ And/CC (WHNP-1 who/WP) (SQ did/VBD (NP-SBJ you/PRP)
        (VP talk/VB (PP to/IN (NP *T*-1)))) ?/.)""",
    "pied piping": """(NP (NP men/NNS) , (SBAR (WHNP-1 (NP some/DT) (WHPP of/IN (WHNP whom/WP)))
        (S (NP-SBJ *T*-1) (VP left/VBD))))""",
    "partitive": """(NP (NP men/NNS) , (SBAR (WHPP-1 of/IN (WHNP whom/WP))
        (S (NP-SBJ (NP five/CD) (PP *T*-1)) (VP left/VBD))))""",
    "adverb before the wh-phrase": """(SBAR (ADVP only/RB) (WHADVP-1 when/WRB)
        (S (NP-SBJ it/PRP) (VP rains/VBZ (ADVP-TMP *T*-1))))""",
    "infinitive": "(SBAR (WHNP-1 what/WP) (S (NP-SBJ *) (VP to/TO (VP do/VB (NP *T*-1)))))",
    "sluice": """(S (NP-SBJ I/PRP) (VP know/VBP (SBAR (WHADVP-1 why/WRB)
        (S (NP-SBJ *) (VP *?* (ADVP *T*-1)))) (ADVP now/RB)) .)""",
    "across the board": """(SBAR (WHNP-1 what/WP) (S (S (NP-SBJ I/PRP) (VP buy/VBP (NP *T*-1)))
        and/CC (S (NP-SBJ you/PRP) (VP sell/VBP (NP *T*-1)))))""",
    "cleft": """(S-CLF (NP-SBJ It/PRP) (VP was/VBD (NP-PRD Ann/NNP)
        (SBAR (WHNP-1 who/WP) (S (NP-SBJ we/PRP) (VP met/VBD (NP *T*-1))))) .)""",
    "topic": "(S But/CC (NP-TPC-1 this/DT) (NP-SBJ I/PRP) (VP know/VBP (NP *T*-1)) .)",
    "topic from a lower clause": """(S (NP-TPC-1 This/DT) , (NP-SBJ I/PRP) (VP think/VBP
        (SBAR 0 (S (NP-SBJ he/PRP) (VP likes/VBZ (NP *T*-1))))) .)""",
    "though": """(SBAR (ADJP-PRD-TPC-1 Hard/JJ) though/IN
        (S (NP-SBJ it/PRP) (VP is/VBZ (ADJP-PRD *T*-1))))""",
    "inversion": """(SINV But/CC (PP-PRD-TPC-1 among/IN (NP them/PRP))
        (VP has/VBZ (VP been/VBN (PP-PRD *T*-1))) (NP-SBJ Ann/NNP) .)""",
    "so is": "(SINV And/CC (ADVP-PRD-TPC-1 so/RB) (VP is/VBZ (ADVP-PRD *T*-1)) (NP-SBJ he/PRP) .)",
    "so does": "(SINV (ADVP-TPC-1 So/RB) does/VBZ (NP-SBJ he/PRP) (VP *?* (ADVP *T*-1)) .)",
    "participle": """(SINV (VP-TPC-1 (ADVP Also/RB) coming/VBG) (VP is/VBZ (VP *T*-1))
        (NP-SBJ Ann/NNP) .)""",
    "quotation": """(SINV `` (S-TPC-1 (NP-SBJ We/PRP) (VP won/VBD)) , ''
        (VP says/VBZ (S *T*-1)) (NP-SBJ Ann/NNP) .)""",
    "quotation without a comma": """(SINV (S-TPC-1 (NP-SBJ We/PRP) (VP won/VBD))
        (VP says/VBZ (SBAR 0 (S *T*-1))) (NP-SBJ Ann/NNP) .)""",
    "quoted question": """(S `` (SBARQ-TPC-2 (WHNP-1 Who/WP) (SQ (NP-SBJ *T*-1) (VP won/VBD)) ?/.)
        '' (NP-SBJ he/PRP) (VP asked/VBD (SBARQ *T*-2)) .)""",
    "parenthesis": """(S-1 (NP-SBJ Prices/NNS) (VP will/MD (PRN , (SINV (VP says/VBZ (S *T*-1))
        (NP-SBJ Ann/NNP)) ,) (VP fall/VB)) .)""",
    "parenthesis in a relative": """(NP (NP tea/NN) (SBAR (WHNP-2 which/WDT) (S-1 (NP-SBJ *T*-2)
        (VP is/VBZ (PRN , (S (NP-SBJ he/PRP) (VP says/VBZ (SBAR 0 (S *T*-1)))) ,)
        (ADJP-PRD good/JJ)))))""",
    "parenthesis first": """(S-1 (PRN (S (NP-SBJ You/PRP) (VP know/VBP (SBAR 0 (S *T*-1)))) ,)
        (NP-SBJ it/PRP) (VP works/VBZ) .)""",
    "parenthesis last": """(S-1 (NP-SBJ It/PRP) (VP works/VBZ)
        (PRN , (S (NP-SBJ I/PRP) (VP think/VBP (SBAR 0 (S *T*-1))))))""",
    "extraposition into a verb phrase": """(S (NP-SBJ (NP Plans/NNS) (S *ICH*-1)) (VP were/VBD
        (VP made/VBN (S-1 (NP-SBJ *) (VP to/TO (VP go/VB))) , (ADVP too/RB))) .)""",
    "extraposition from an object": """(S (NP-SBJ I/PRP) (VP met/VBD (NP (NP men/NNS)
        (SBAR *ICH*-2)) (NP-TMP today/NN)
        (SBAR-2 (WHNP-1 who/WP) (S (NP-SBJ *T*-1) (VP sang/VBD)))) .)""",
    "extraposition from a wh-phrase": """(SBARQ (WHNP-1 (WHNP Who/WP) (PP *ICH*-2))
        (SQ (NP-SBJ *T*-1) (VP called/VBD (PP-2 from/IN (NP Rome/NNP)))) ?/.)""",
    "comparative": """(NP (NP (ADJP higher/JJR (PP *ICH*-1)) pay/NN)
        (PP-1 than/IN (NP Ann/NNP)))""",
    "expletive in a question": """(SQ Is/VBZ (NP-SBJ (NP it/PRP) (SBAR *EXP*-1)) (ADJP-PRD true/JJ)
        (SBAR-1 that/IN (S (NP-SBJ he/PRP) (VP left/VBD))) ?/.)""",
    "expletive beside its clause": """(VP see/VB (PP to/IN (NP (NP it/PRP) (SBAR *EXP*-1)))
        (SBAR-1 that/IN (S (NP-SBJ he/PRP) (VP leaves/VBZ))))""",
    "shared object": """(VP (VP looks/VBZ (PP at/IN (NP *RNR*-1))) and/CC
        (VP buys/VBZ (NP *RNR*-1)) (NP-1 maps/NNS))""",
    "shared object after a comma": """(VP (VP buys/VBZ (NP *RNR*-1)) , and/CC
        (VP sells/VBZ (NP *RNR*-1)) , (NP-1 maps/NNS))""",
    "shared noun": """(NP (NP one/CD (NML *RNR*-1)) or/CC (NP both/DT (NML *RNR*-1))
        (NML-1 ends/NNS))""",
}
ORDINARY = [
    "(S (NP-SBJ You/PRP) (VP bought/VBD (WHNP what/WP)) ?/.)",
    "(SBARQ (NP (WHADJP How/WRB many/JJ) days/NNS) (SQ (VP remain/VBP)) ?/.)",
    "(S (NP-TPC Ann/NNP) , (NP-SBJ I/PRP) (VP like/VBP (NP her/PRP)) .)",
    "(VP (VP sit/VB) and/CC (VP read/VB (NP maps/NNS)))",
    "(VP (VP come/VB (PP in/IN)) and/CC (VP take/VB (NP this/DT)))",
    "(VP was/VBD (VP (VP laughed/VBN (PP at/IN)) and/CC (VP sent/VBN (PP to/IN (NP bed/NN)))))",
]


@pytest.fixture
def read(tmp_path):
    def leaf(match):
        word, _, tag = match[0].partition("/")
        return f"({tag or ('-NONE-' if word[0] in '*0' else word)} {word})"

    def tree(text):
        (tmp_path / "tree").write_text(re.sub(r"(?<=\s)[^\s()]+", leaf, text))
        return next(read_treebank(tmp_path / "tree", format="bracket"))

    return tree


@pytest.fixture
def parsed(tmp_path):
    def tree(text):
        (tmp_path / "tree").write_text(text)
        return next(read_treebank(tmp_path / "tree", format="discbracket"))

    return tree


def as_parsed(tree):
    """Reattached, with no record of the traces and no functions."""
    tree = resolve_traces(tree.copy())
    for node in tree.root.walk():
        node.trace = node.function = None
    return tree


def brackets(tree):
    spans = tree.spans()
    return Counter((node.label, spans[node]) for node in tree.phrases())


@pytest.mark.parametrize("name", PENN)
def test_it_undoes_the_reattachment(read, name):
    tree = read(PENN[name])
    ordinary = str(resolve_traces(tree.copy(), ()))
    assert str(as_parsed(tree).continuous()) == ordinary
    assert str(resolve_traces(tree.copy()).continuous()) == ordinary
    assert str(resolve_traces(tree.copy(), ()).continuous()) == ordinary
    assert str(tree.continuous()) == str(tree)


@pytest.mark.parametrize(
    "text",
    [
        "(VP (VP buy/VB (NP *RNR*-1)) and/CC (VP sell/VB (NP *RNR*-1)) (NP-1 maps/NNS))",
        "(S (PP-TPC-1 Of/IN (NP these/DT)) (NP-SBJ (NP five/CD) (PP *T*-1)) (VP died/VBD) .)",
    ],
)
def test_a_trace_or_a_function_decides_where_the_shape_cannot(read, text):
    assert str(resolve_traces(read(text)).continuous()) == str(resolve_traces(read(text), ()))


@pytest.mark.parametrize("text", ORDINARY)
def test_an_ordinary_tree_stays(read, text):
    assert str(read(text).continuous()) == str(read(text))


def assert_round_trip(trees):
    matched = total = exact = 0
    for tree in trees:
        gold = brackets(resolve_traces(tree.copy(), ()))
        found = brackets(as_parsed(tree).continuous())
        matched += 2 * (gold & found).total()
        total += gold.total() + found.total()
        exact += gold == found
    assert matched / total > 0.999
    assert exact / len(trees) > 0.99


def test_the_round_trip_on_the_starter():
    assert_round_trip(list(read_treebank("starter:en")))


def test_the_round_trip_on_craft(unpacked):
    assert_round_trip(list(standard_split("craft", unpacked("craft"), "dev")))


def test_a_missing_wh_clause_is_added(parsed):
    tree = parsed("(SQ (VP (WHNP (WP 0=What)) (VB 3=buy)) (VBD 1=did) (NP (PRP 2=you)) (. 4=?))")
    assert str(tree.continuous()) == (
        "(ROOT (SBARQ (WHNP (WP 0=What)) (SQ (VBD 1=did) (NP (PRP 2=you)) (VP (VB 3=buy))) "
        "(. 4=?)))"
    )


def test_another_scheme_raises_the_parts_without_the_head_and_not_for_a_comma(parsed):
    tree = parsed(
        "(ROOT (S (VP (NP (ADJA 0=Alte) (ADJA 2=gute) (NN 3=Weine)) (VVINF 6=trinken)) "
        "(VMFIN 4=will) (PPER 5=er)) ($, 1=,))"
    )
    result = tree.continuous()
    assert str(result) == (
        "(ROOT (S (NP (ADJA 0=Alte) ($, 1=,) (ADJA 2=gute) (NN 3=Weine)) (VMFIN 4=will) "
        "(PPER 5=er) (VP (VVINF 6=trinken))))"
    )
    assert not any(node.is_head for node in result.root.walk())


@pytest.mark.parametrize("lang", ["de", "en", "nl"])
def test_each_phrase_keeps_one_head_and_the_original_stays(lang):
    for tree in list(read_treebank(f"starter:{lang}"))[:200]:
        tree = with_heads(resolve_traces(tree))
        before, result = str(tree), tree.continuous()
        assert str(tree) == before
        assert not result.is_discontinuous
        for phrase in result.phrases():
            assert sum(child.is_head for child in phrase.children) == 1


def test_what_the_parser_said_of_the_old_shape_is_dropped(read):
    tree = resolve_traces(read(PENN["cleft"]))
    for node in tree.root.walk():
        node.confidence, node.fragment, node.attachment = 0.5, 0, 0
    tree.log_prob, tree.usages = -9.0, [(1.0, 0.5)]
    tree.alternatives = (resolve_traces(read(PENN["cleft"]), ()), as_parsed(read(PENN["topic"])))
    result = tree.continuous()
    assert [n.label for n in result.phrases() if n.confidence is None] == ["S", "VP"]
    assert (result.log_prob, result.derivation) == (-9.0, [])
    assert not any(node.trace or node.fragment is not None for node in result.root.walk())
    assert [other.is_discontinuous for other in result.alternatives] == [False]


def test_a_wh_phrase_gives_back_the_function_of_its_trace(read):
    result = resolve_traces(read(PENN["subject relative"])).continuous()
    assert [node.function for node in result.phrases() if node.label == "WHNP"] == [None]


def test_a_deep_tree():
    node = Node("VP", [Node("WHNP", [Node("WP", index=0)]), Node("VB", index=2)])
    for _ in range(3000):
        node = Node("VP", [node])
    top = Node("SBAR", [Node("S", [node, Node("PRP", index=1)])])
    result = Tree(Node("ROOT", [top]), ["what", "we", "do"]).continuous()
    assert [child.label for child in result.root.children[0].children] == ["WHNP", "S"]


@settings(max_examples=500)
@given(st.randoms(use_true_random=True))
def test_any_tree_loses_its_gaps_and_keeps_its_words(random):
    labels = ["S", "SQ", "SINV", "SBAR", "SBAR", "VP", "VP", "NP", "PP", "PRN", "WHNP", "NML"]
    tags = random.choices(["VBD", "NN", "PRP", "CC", ",", "IN", "MD"], k=random.randint(1, 10))
    nodes = [Node(tag, index=index) for index, tag in enumerate(tags)]
    for _ in range(random.randint(0, 14)):
        children = random.sample(nodes, min(len(nodes), random.randint(1, 3)))
        phrase = Node(random.choice(labels), children, function=random.choice([None, None, "TPC"]))
        nodes = [node for node in nodes if node not in children] + [phrase]
    words = ["," if tag == "," else "it" for tag in tags]
    result = Tree(Node("ROOT", nodes), words).sort().continuous()
    assert not result.is_discontinuous
    assert result.tags == tags
    assert str(result) == str(result.copy().sort())


def test_to_nltk_gives_that_shape_with_penns_escapes(parsed):
    nltk = pytest.importorskip("nltk")
    tree = parsed("(S (VP (NP (-LRB- 0=[) (NN 1=a)) (VBP 3=know)) (NP (PRP 2=I)))")
    assert to_nltk(tree, words=True, continuous=True) == nltk.Tree.fromstring(
        "(S (NP (-LRB- -LSB-) (NN a)) (NP (PRP I)) (VP (VBP know)))"
    )
