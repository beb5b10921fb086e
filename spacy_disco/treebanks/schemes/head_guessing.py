"""Head rules for a treebank of which nothing is known, from its functions and its statistics."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from ...trees import Node, Tree
from ...trees.heads import HeadRules
from .punctuation import is_punctuation

_HEAD_NAMES = ("hd", "h", "head")
_FEWEST_PHRASES = 50
_MOST = 0.7


def guess_head_rules(trees: Sequence[Tree]) -> HeadRules:
    """Heads that a function names count first. Other phrases get their likeliest child."""
    phrases = [(node.label, _rivals(node, tree)) for tree in trees for node in tree.phrases()]
    named = HeadRules.learn(trees, _head_functions([rivals for _, rivals in phrases]))
    by_label = defaultdict(list)
    for label, rivals in phrases:
        by_label[label].append(rivals)
    scores = {label: _scores(label, expansions) for label, expansions in by_label.items()}
    return HeadRules(named.functions, (), scores | named.scores, named.head_final)


def names_heads(trees: Sequence[Tree]) -> bool:
    """Whether most phrases have a child whose function says that it is the head."""
    phrases = [node for tree in trees for node in tree.phrases() if len(node.children) > 1]
    named = sum(any(map(_is_named, node.children)) for node in phrases)
    return 2 * named >= len(phrases)


def _is_named(node: Node) -> bool:
    return node.function is not None and node.function.lower() in _HEAD_NAMES


def _rivals(node: Node, tree: Tree) -> list[Node]:
    return [
        child
        for child in node.children
        if not (child.is_leaf and is_punctuation(tree.words[child.index], child.label))
    ]


def _head_functions(expansions: list[list[Node]]) -> list[str]:
    """Those with a head's usual names, and one that most phrases have exactly once."""
    named = {child.function or "" for rivals in expansions for child in rivals if _is_named(child)}
    branching = [rivals for rivals in expansions if len(rivals) > 1]
    once: Counter[str] = Counter()
    for rivals in branching:
        counts = Counter(child.function for child in rivals)
        once.update(name for name, count in counts.items() if name and count == 1)
    found = ["HD", "hd", *sorted(named)]
    commonest = once.most_common(2)
    enough = max(_MOST * len(branching), _FEWEST_PHRASES)
    if sum(count >= enough for _, count in commonest) == 1:
        found.append(commonest[0][0])
    return list(dict.fromkeys(found))


def _scores(parent: str, expansions: list[list[Node]]) -> dict[str, float]:
    """A head is seldom missing, has no function such as subject, and often names its phrase."""
    present: Counter[str] = Counter()
    alone: Counter[str] = Counter()
    total: Counter[str] = Counter()
    with_function: Counter[str] = Counter()
    tags: set[str] = set()
    for rivals in expansions:
        labels = [child.label for child in rivals]
        present.update(set(labels))
        total.update(labels)
        alone.update(labels if len(labels) == 1 else ())
        with_function.update(child.label for child in rivals if child.function)
        tags.update(child.label for child in rivals if child.is_leaf)
    scores = {}
    for label in sorted(present):
        score = (present[label] + alone[label]) / len(expansions)
        score += 0.5 * alone[label] / present[label]
        score += 0.5 * (label in tags)
        score += 1.0 * (_initial(label) == _initial(parent) and label in tags)
        score += 0.5 * (label == parent)
        score += 0.75 * (_initial(label) == "v")  # Nearly every tag set has it for verbs.
        scores[label] = round(score * (1 - 0.75 * with_function[label] / total[label]), 4)
    return scores


def _initial(label: str) -> str:
    return label[:1].lower()
