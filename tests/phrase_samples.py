"""Phrases as bit sets of words, and what constraints mean, in plain Python."""

from spacy_disco.treebanks.schemes.punctuation import is_mark


def bits(places):
    return sum(1 << place for place in set(places))


def without_marks(words):
    return bits(place for place, word in enumerate(words) if not is_mark(word, ""))


def cross(first, second):
    return first & second not in (0, first, second)


def phrases(tree):
    """The label and the words of each, without the punctuation marks."""
    spans, counted = tree.spans(), without_marks(tree.words)
    return [(node.label, spans[node] & counted) for node in tree.phrases()]


def labels_over(tree, words):
    """From the top down, with the tag if it is one word."""
    spans, counted = tree.spans(), without_marks(tree.words)
    nodes = list(tree.root.walk())[1:]
    return [node.label for node in nodes if spans[node] & counted == words & counted]


def obeys(tree, constraints):
    counted = without_marks(tree.words)
    for label, words, is_required in constraints:
        if is_required:
            found = labels_over(tree, words)
        else:
            found = [name for name, span in phrases(tree) if span == words & counted]
        if is_required != (label in found if label else bool(found)):
            return False
    return True


def contradict(first, second):
    """Whether they cross, or speak of the same words in a way that may leave no tree."""
    if first.is_required and second.is_required:
        return cross(first.words, second.words)
    if first.is_required == second.is_required or first.words != second.words:
        return False
    return None in (first.label, second.label) or first.label == second.label


def possible(constraints, labels):
    """A label that is none of these is a tag, which can only be required, once for a word."""
    tags = {}
    for each in constraints:
        if each.is_required and each.words.bit_count() == 1 and each.label not in (None, *labels):
            tags[each.words] = each
    return [each for each in constraints if each.label in (None, *labels)] + list(tags.values())


def assert_is_a_tree(tree, words):
    nodes, spans = list(tree.root.walk()), tree.spans()
    assert tree.words == list(words)
    assert sorted(node.index for node in nodes if not node.children) == list(range(len(words)))
    for node in nodes:
        firsts = [spans[child] & -spans[child] for child in node.children]
        assert node.label and firsts == sorted(firsts)
