"""Breakdowns, the bootstrap test and the page that shows them."""

from itertools import product

import lxml.html
import pytest

from spacy_disco.drawing.report import write_report
from spacy_disco.errors import TreebankError
from spacy_disco.evaluation import Evaluation, Matches, breakdown
from spacy_disco.evaluation.bootstrap import paired_bootstrap
from spacy_disco.treebanks.formats import READERS
from spacy_disco.treebanks.formats.building import Text

GOLD = "(S (VP (NP (N 0=a)) (V 2=c)) (M 1=b))"
RELABELLED = "(S (VP (PP (A 0=a)) (V 2=c)) (M 1=b))"
FLAT = "(S (NP (N 0=a)) (AP (M 1=b)) (V 2=c))"
LONG = f"(S {' '.join(f'(N {index}=a)' for index in range(11))})"


def scored(gold, parsed, **options):
    sides = (READERS["discbracket"](Text("", ["\n".join(side)])) for side in (gold, parsed))
    return Evaluation(**options).add_all(*sides)


def test_breakdowns():
    sentences = scored([GOLD, LONG, GOLD, GOLD], [GOLD, LONG, RELABELLED, FLAT]).sentences
    assert breakdown.by_length(sentences) == {"1–10": Matches(9, 9, 7), "11–20": Matches(1, 1, 1)}
    assert breakdown.by_fan_out(sentences) == {1: Matches(7, 8, 6), 2: Matches(3, 2, 2)}
    labels = {("NP", "PP"): 1, ("VP", None): 1, (None, "AP"): 1}
    assert breakdown.label_confusions(sentences) == labels
    assert breakdown.tag_confusions(sentences) == {("N", "A"): 1}
    assert [sentence.number for sentence in breakdown.worst(sentences, 3)] == [3, 4]


def test_the_bootstrap_approaches_the_count_over_all_possible_samples():
    first, second = [GOLD, GOLD, RELABELLED], [FLAT, RELABELLED, GOLD]
    metrics = ("f1", "disc_f1", "exact")

    def differences(sample):
        a, b = (scored([GOLD] * 3, [s[i] for i in sample]).scores() for s in (first, second))
        return {metric: a[metric] - b[metric] for metric in metrics}

    observed = differences(range(3))
    samples = [differences(sample) for sample in product(range(3), repeat=3)]
    tests = paired_bootstrap(*(scored([GOLD] * 3, s).sentences for s in (first, second)))
    for metric in metrics:
        found, all_found = observed[metric], [sample[metric] for sample in samples]
        as_far = [abs(other - found) >= abs(found) - 1e-9 for other in all_found]
        assert tests[metric].difference == pytest.approx(found)
        assert tests[metric].p == pytest.approx(sum(as_far) / 27, abs=0.02)
        assert tests[metric][3:5] == pytest.approx((min(all_found), max(all_found)))


def test_the_extremes_of_p():
    right, wrong = (scored([GOLD] * 20, [tree] * 20).sentences for tree in (GOLD, FLAT))
    assert paired_bootstrap(wrong, wrong, 99)["f1"][2:] == (0, 0, 0, 1)
    assert paired_bootstrap(wrong, right, 99)["exact"] == (0, 100, -100, -100, -100, 0.01)
    with pytest.raises(TreebankError, match="same gold trees"):
        paired_bootstrap(right, wrong[1:])


def test_the_page_has_the_figures_and_text_stays_text():
    script = "<script>&amp;"
    gold, parsed = (
        [t.replace("NP", script).replace("=a", f"={script}")] for t in (GOLD, RELABELLED)
    )
    evaluation = scored([LONG, *gold], [LONG, *parsed], max_length=10)
    page = lxml.html.fromstring("".join(write_report(evaluation, evaluation.scores(), script)))
    rows = [[cell.text for cell in row] for row in page.iter("tr")]
    assert ["1–10", "3", "3", "66.67", "66.67", "66.67"] in rows
    assert ["2", "1", "1", "100.00", "100.00", "100.00"] in rows
    assert [script, "PP", "1"] in rows and ["N", "A", "1"] in rows
    assert page.xpath("//rect[@class='f1']/@width")[:3] == ["200.0", "150.0", "300.0"]
    assert page.findtext(".//h3") == "Sentence 2: 1 missed, 1 wrong, F1 66.7"
    assert page.findtext(".//title") == script and len(page.xpath("//figure")) == 2
    assert not page.xpath("//script | //*[@src or @href]")
