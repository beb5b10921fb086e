"""Labels that look like slips of the hand, as in a tree that someone has corrected."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ...trees import Tree
from ...trees.traversal import top_down
from .labels import detect_scheme
from .traces import EMPTY_TAG

_FEWEST_PHRASES = 500
"""In a smaller treebank, any label may occur only once."""
_RARER = 20
_LISTED = 5


def slips(trees: Sequence[Tree]) -> Iterator[str]:
    """A label that is nearly always of the other kind, and a phrase label that occurs once."""
    counts: Counter[tuple[str, bool]] = Counter()
    places: dict[tuple[str, bool], int] = {}
    for number, tree in enumerate(trees):
        keys = [(node.label, node.index >= 0) for node in top_down(tree.root)[1:]]
        counts.update(keys)
        places.update(dict.fromkeys(keys, number))
    n_phrases = sum(count for (_, is_tag), count in counts.items() if not is_tag)
    scheme = detect_scheme(trees)
    known = {EMPTY_TAG, *scheme.labels, *scheme.head_table, *scheme.head_children}
    found = []
    for (label, is_tag), count in counts.items():
        others = counts[label, not is_tag]
        place = _place(trees, places[label, is_tag])
        if count * _RARER <= others and count <= 2:
            kind, usual = ("a tag", "a phrase") if is_tag else ("a phrase's label", "a tag")
            found.append(f"{label} is used as {kind} in {place}, but {others} times for {usual}.")
        elif count == 1 and n_phrases >= _FEWEST_PHRASES and label not in known:
            twins = (other for other, _ in counts if other != label)
            if not is_tag or any(twin.lower() == label.lower() for twin in twins):
                found.append(f"The label {label} occurs once, in {place}.")
    yield from (f"{doubt} Is that a slip?" for doubt in found[:_LISTED])
    if found[_LISTED:]:
        yield f"{len(found) - _LISTED} more labels may be slips. `spacy-disco info` counts them."


def _place(trees: Sequence[Tree], number: int) -> str:
    tree = trees[number]
    start = " ".join(tree.words[:5]) + (" ..." if len(tree) > 5 else "")
    return f"sentence {tree.id or number + 1} ({start!r})"
