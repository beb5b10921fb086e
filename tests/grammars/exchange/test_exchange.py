"""Grammars as text: what is written by hand, and what comes back from an export."""

import math
from itertools import islice, product

import pytest
from grammar_samples import parser, train, tree
from hypothesis import given, settings
from hypothesis import strategies as st
from starter_samples import TREEBANKS

from spacy_disco.errors import ModelError
from spacy_disco.grammars.exchange import export_grammar, import_grammar
from spacy_disco.grammars.exchange.labels import read_label, write_label
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.grammars.productions import Symbol
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.parsing.parser import Parser
from spacy_disco.parsing.settings import ParserSettings
from spacy_disco.treebanks import read_treebank
from spacy_disco.trees.marks import Marks

CROSSING = """
S   AB  CD  0101  1
AB  A   B   0,1   3/4
AB  A   AB|<B>_2  01,1  1/4
AB|<B>_2  AB  B  0,01  1
CD  D   C   1,0   0.5
CD  C   CD|<D>_2  01,1  0.5
CD|<D>_2  CD  D  0,01  1
"""
LETTERS = "a A 1\nb B 1\nc C 1\nd D 1\n"


@pytest.fixture
def imported(tmp_path):
    """The parser for files with these contents."""

    def read(*texts, **options):
        files = [tmp_path / name for name in ("g.rules", "g.lex")[: len(texts)]]
        for file, text in zip(files, texts, strict=True):
            file.write_text(text.lstrip(), encoding="utf-8")
        grammar, search = import_grammar(files, **options)
        return Parser(grammar, ParserSettings(**search))

    return read


def best(parser, text):
    parsed = parser.parse(text.split())
    assert parsed.status == "full"
    return str(parsed), pytest.approx(math.exp(parsed.log_prob))


def language(parser, letters, longest):
    sentences = (s for n in range(1, longest + 1) for s in product(letters, repeat=n))
    return {"".join(s) for s in sentences if parser.parse(s).status == "full"}


def test_crossing_dependencies(imported):
    crossing = imported(CROSSING, LETTERS)
    assert best(crossing, "a a c b b d") == (
        "(ROOT (S (AB (A 0=a) (AB (A 1=a) (B 3=b)) (B 4=b)) (CD (C 2=c) (D 5=d))))",
        1 / 4 * 3 / 4 * 1 / 2,
    )
    assert language(crossing, "abcd", 6) == {"acbd", "aacbbd", "accbdd"}
    assert best(crossing, "a " * 5 + "c " * 3 + "b " * 5 + "d " * 3)[1] == 3 / 4**5 / 2**3


def test_an_unknown_word_is_outside_the_language_unless_a_tag_is_open(imported):
    assert imported(CROSSING, LETTERS).parse(["a", "c", "x", "d"]).status != "full"
    assert "(B 2=x)" in best(imported(CROSSING, LETTERS, open_tags=["B"]), "a c x d")[0]


def test_the_parts_of_a_phrase_may_touch(imported):
    rules = "S W 00 1\nW A A 0,1 1\nW B B 0,1 1\nW W W 01,01 2"
    copies = imported(rules, LETTERS)
    halves = ("".join(half) for n in (1, 2, 3) for half in product("ab", repeat=n))
    assert language(copies, "ab", 6) == {half * 2 for half in halves}
    assert best(copies, "a b a b") == (
        "(ROOT (S (W (W (A 0=a) (A 2=a)) (W (B 1=b) (B 3=b)))))",
        1 / 32,
    )


def test_long_bitpar_rules_and_a_label_that_is_also_a_tag(imported):
    rules = "3 TOP NP V NP PP\n1 TOP NP V NP\n2 NP D N\n1 PP P NP"
    lexicon = "she\tNP 6\nsaw\tV 1\tN 1\nthe\tD 1\nin\tP 1\nNew York\tN 3"
    bitpar = imported(rules, lexicon)
    assert best(bitpar, "she saw the saw in she") == (
        "(ROOT (NP 0=she) (V 1=saw) (NP (D 2=the) (N 3=saw)) (PP (P 4=in) (NP 5=she)))",
        3 / 4 * 3 / 4 * (1 / 4 * 1 / 4) * 3 / 4,
    )
    assert bitpar.parse(["she", "saw", "the", "New York"]).status == "full"
    assert bitpar.parse(["she", "saw", "she", "she"]).status != "full"


def test_the_marks_of_discodop_are_hidden(imported):
    rules = """
        VROOT S^<VROOT> 0 1
        S^<VROOT> VP_2@7 S|<B>^<VROOT> 010 1
        S|<B>^<VROOT> B@b 0 1
        VP_2@7 N' C^x 0,1 1
        N' A 0 1
    """
    lexicon = "a A 1\nb B@b 1\nc C^x 1"
    shown = "(ROOT (S (VP (N' (A 0=a)) (C 2=c)) (B 1=b)))"
    assert best(imported(rules, lexicon), "a b c") == (shown, 1)
    assert "(C^x 2=c)" in best(imported(rules, lexicon, plain_labels=True), "a b c")[0]


def test_a_recursive_root_and_a_unary_cycle(imported):
    cyclic = imported("1 ROOT A ROOT\n1 ROOT P\n1 P Q\n1 Q P\n1 Q B", LETTERS)
    assert best(cyclic, "a b") == ("(ROOT (A 0=a) (P (Q (B 1=b))))", 1 / 8)


def test_a_mistyped_parent_is_reported(imported, caplog):
    assert language(imported("1 S A\n1 s B", LETTERS), "ab", 1) == {"a"}
    assert "g.rules, line 2: left out, as is every rule that S does not reach" in caplog.text


def test_a_list_of_fragments(imported):
    fragments = imported(
        "(S (NP ) (V saw) (NP ))\t1\n(S (NP ) (V ) (NP ))\t3\n"
        "(V saw)\t1\n(V met)\t1\n(NP 0=Al)\t1\n"
    )
    assert best(fragments, "Al saw Al") == ("(ROOT (S (NP 0=Al) (V 1=saw) (NP 2=Al)))", 5 / 8)
    assert best(fragments, "Al met Al")[1] == 3 / 8


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (("S A B 01 1\nS A B 0,1 1", LETTERS), "g.rules, line 2: the start symbol S cannot"),
        (("S P B 010 1\n\nP A B 01 1", LETTERS), r"line 3: P has fan-out 1 here, but 2 in .*1$"),
        (("S A B 010 1", LETTERS), r"line 1: A has fan-out 2 here, but 1 in .*g.lex, line 1"),
        (("S A B 00 1", LETTERS), "line 1: the yield function 00 must name both children"),
        (("S A B 02 1", LETTERS), "line 1: '02' is no yield function"),
        (("S A E 01 1", LETTERS), "line 1: E is neither the parent of a rule nor a word's tag"),
        (("S A B 01 0,5", LETTERS), "line 1: '0,5' is no weight"),
        (("S A B 01 1/0", LETTERS), "line 1: '1/0' is no weight"),
        (("1 S A\n-1 S B", LETTERS), "line 2: '-1' is no weight"),
        (("1 S A", "a A 1\nb B"), "g.lex, line 2: expected a word, and then pairs"),
        (("1 T A", LETTERS), "Name the start symbol with --start"),
        (("1 S A",), "Name a rules file and then its lexicon"),
        (("(S (P 2= 0=) (B 1=b))\t1",), "line 1: the parts of P are out of order"),
        (("(S (A 0=a) (B 0=b))\t1",), "line 1: the position 0 is used twice"),
        (("(S (A 0=a)\t1",), "line 1: S lacks a closing bracket"),
        (("(S (A 0=a))",), "line 1: expected a fragment, a tab and a weight"),
    ],
)
def test_a_fault_is_named_with_its_place(imported, texts, message):
    with pytest.raises(ModelError, match=message):
        imported(*texts)


names = st.text("AB_2*0+'<>|}/^@~,#( ", min_size=1, max_size=5)


@settings(max_examples=60)
@given(names, st.none() | names, st.lists(names, max_size=2), st.integers(1, 2), st.booleans())
def test_any_label_comes_back(label, split, others, fan_out, is_intermediate):
    others = tuple(others)
    siblings = others if is_intermediate else None
    marks = Marks(split or "", others[:1], siblings, fan_out, chain=others[1:], latent=len(others))
    found, back, _ = read_label(write_label(Symbol(label, marks)), fan_out, False)
    assert (found, back.is_intermediate) == (label, is_intermediate)
    assert back == marks._replace(ancestors=back.ancestors, siblings=back.siblings)


@pytest.fixture(scope="module")
def starter():
    return list(islice(read_treebank(TREEBANKS["nl"]), 70))


@pytest.mark.parametrize(
    ("preset", "estimator", "format"),
    [
        ("plcfrs", "rfe", "disco-dop"),
        ("plcfrs", "rfe", "fragments"),
        ("split-pcfg", "rfe", "bitpar"),
        ("double-dop", "rfe", "disco-dop"),
        ("double-dop", "ewe", "fragments"),
        ("double-dop", "bonnema", "fragments"),
        ("double-dop", "ml", "disco-dop"),
        ("split-2dop", "rfe", "bitpar"),
        ("double-dop-sp", "rfe", "disco-dop"),
    ],
)
def test_an_export_comes_back(tmp_path, starter, preset, estimator, format):
    grammar = Grammar.train(starter[:60], GrammarSettings(preset=preset, estimator=estimator, v=2))
    export_grammar(grammar, tmp_path, format)
    before, after = (
        parser(each, objective="mcp") for each in (grammar, import_grammar([tmp_path]).grammar)
    )
    for words in (each.words for each in starter[50:] if len(each) < 9):
        expected, found = before.parse(words), after.parse(words)
        assert (str(found), found.status) == (str(expected), expected.status)
        assert found.log_prob == pytest.approx(expected.log_prob)


def test_an_export_destroys_nothing(tmp_path):
    grammar = train([tree("(S (VP (n 0=a) (v 2=b)) (v 1=b))")])
    export_grammar(grammar, tmp_path, "fragments")
    with pytest.raises(ModelError, match="cannot hold discontinuous rules"):
        export_grammar(grammar, tmp_path, "bitpar")
    assert {path.name for path in tmp_path.iterdir()} == {"fragments.txt", "extras.json"}
    (tmp_path / "extras.json").unlink()
    with pytest.raises(ModelError, match="is not an export"):
        export_grammar(grammar, tmp_path, "disco-dop")
