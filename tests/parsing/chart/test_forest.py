"""Inside-outside, Viterbi and k-best against a list of all derivations."""

import math
from collections import Counter
from itertools import product

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from spacy_disco.parsing.chart.forest import Forest
from spacy_disco.parsing.chart.kbest import KBest

NONE = -1

# At the second scale an edge still fits in a double, and most derivations do not.
every_scale = pytest.mark.parametrize("scale", [1, 1e-250])


@st.composite
def forests(draw):
    """Edges `(head, left, right, weight)`, some of which tie. The last item is the goal."""
    weights = st.sampled_from([0.25, 0.5, 1.0]) | st.floats(0.01, 1)
    edges, sizes = [], []
    for head in range(draw(st.integers(2, 6))):
        sizes.append(0)
        for _ in range(draw(st.integers(1, 3))):
            below = st.integers(1, max(head, 1)).map(lambda back, head=head: head - back)
            children = draw(st.lists(below, max_size=2 if head else 0))
            sizes[head] += math.prod(sizes[child] for child in children)
            edges.append((head, *[*children, NONE, NONE][:2], draw(weights)))
    assume(sizes[-1] <= 2000)
    return edges


def scaled(edges, scale):
    """Make every derivation of the goal lighter by the same power of `scale`."""
    sizes = {NONE: 0}
    for head, left, right, _ in edges:
        sizes[head] = max(sizes.get(head, 0), sizes[left] + sizes[right] + 1)
    powers = [sizes[head] - sizes[left] - sizes[right] for head, left, right, _ in edges]
    return [
        (*edge[:3], edge[3] * scale ** (power / max(powers)))
        for edge, power in zip(edges, powers, strict=True)
    ]


def all_derivations(edges):
    """The logarithm of the weight of each derivation of the goal, by its edges in preorder."""
    found = {NONE: [()]}
    for number, (head, left, right, _) in enumerate(edges):
        found.setdefault(head, [])
        found[head] += [(number, *a, *b) for a, b in product(found[left], found[right])]
    return {d: sum(math.log(edges[number][3]) for number in d) for d in found[edges[-1][0]]}


def forest_of(edges):
    return Forest(edges, edges[-1][0])


@every_scale
@given(forests())
def test_inside_sum_and_posteriors(scale, edges):
    edges = scaled(edges, scale)
    derivations = all_derivations(edges)
    best = max(derivations.values())
    log_total = best + math.log(sum(math.exp(weight - best) for weight in derivations.values()))
    expected = Counter()
    for derivation, weight in derivations.items():
        for number in derivation:
            expected[number] += math.exp(weight - log_total)
    found_total, posteriors = forest_of(edges).posteriors()
    assert found_total == pytest.approx(log_total, abs=1e-8)
    assert posteriors == pytest.approx([expected[number] for number in range(len(edges))])


@every_scale
@given(forests())
def test_k_best(scale, edges):
    edges = scaled(edges, scale)
    expected = all_derivations(edges)
    for k in (1, 7, 10_000):
        found = KBest(forest_of(edges)).derivations(k)
        weights = pytest.approx(sorted(expected.values(), reverse=True)[:k], abs=1e-8)
        assert [weight for weight, _ in found] == weights
        assert [expected[tuple(derivation)] for _, derivation in found] == weights
        assert len({tuple(derivation) for _, derivation in found}) == len(found)


def test_a_long_chain_far_below_the_smallest_double():
    edges = [(0, NONE, NONE, 1.0)]
    edges += [(item, item - 1, NONE, w) for item in range(1, 501) for w in (3e-9, 1e-9)]
    forest = forest_of(edges)
    for _ in range(2):  # Scaling changes the forest's weights, which must not change its answers.
        total, posteriors = forest.posteriors()
        assert total == pytest.approx(500 * math.log(4e-9))
        assert posteriors == pytest.approx([1] + [0.75, 0.25] * 500)
        best = 500 * math.log(3e-9)
        weights = [weight for weight, _ in KBest(forest).derivations(502)]
        assert weights == pytest.approx([best, *[best - math.log(3)] * 500, best - math.log(9)])
