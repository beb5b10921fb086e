from itertools import combinations, pairwise

from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import trees

from spacy_disco.drawing.layout import lay_out, left_edge


@st.composite
def layouts(draw, continuous=False):
    """A tree, its layout with labels of any width, the columns of each label, and the gap."""
    tree = draw(trees(max_words=10, continuous=continuous))
    widths = {node: draw(st.integers(1, 12)) for node in tree.root.walk()}
    gap = draw(st.integers(1, 3))
    layout = lay_out(tree, widths, gap, draw(st.none() | st.integers(1, 40)))
    starts = {node: left_edge(layout.places[node].x, widths[node]) for node in widths}
    columns = {node: range(start, start + widths[node]) for node, start in starts.items()}
    return tree, layout, columns, gap


def stems_at(level, tree, layout):
    """The positions of the stems that run past a level."""
    return sorted(
        layout.places[child].x
        for parent in tree.root.walk()
        for child in parent.children
        if layout.places[child].level < level < layout.places[parent].level
    )


@given(layouts())
def test_words_are_in_order_under_their_phrases(case):
    tree, layout, columns, gap = case
    assert all(columns[a].stop + gap <= columns[b].start for a, b in pairwise(tree.leaves))
    for node in tree.root.walk():
        assert 0 <= columns[node].start < columns[node].stop <= layout.width
        assert (layout.places[node].level == 0) == node.is_leaf
        if node.children:
            assert layout.bar(node)[0] <= layout.places[node].x <= layout.bar(node)[-1]
            assert all(layout.places[c].level < layout.places[node].level for c in node.children)


@settings(max_examples=120)
@given(layouts())
def test_nothing_touches_a_label_or_shares_a_bar(case):
    tree, layout, columns, gap = case
    extents = {node: [*columns[node], *layout.bar(node)] for node in columns}
    for a, b in combinations(columns, 2):
        if layout.places[a].level == layout.places[b].level:
            left, right = sorted([extents[a], extents[b]])
            assert max(left) + gap < min(right)
    for node, label in columns.items():
        stems = stems_at(layout.places[node].level, tree, layout)
        assert len(set(stems + layout.bar(node))) == len(stems) + len(node.children)
        assert not any(label.start - gap <= x < label.stop + gap for x in stems)
        assert not any(fold in label for fold in layout.folds)


@given(layouts())
def test_crossings_are_the_stems_that_a_bar_passes(case):
    tree, layout, _, _ = case
    for node in [tree.root, *tree.phrases()]:
        bar, place = layout.bar(node), layout.places[node]
        passed = [x for x in stems_at(place.level, tree, layout) if bar[0] <= x <= bar[-1]]
        assert list(place.crossings) == passed


@given(layouts(continuous=True))
def test_a_continuous_tree_has_no_crossings(case):
    assert not any(place.crossings for place in case[1].places.values())
