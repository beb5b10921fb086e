"""What holds after any run of edits, on any tree, whatever the parser answers."""

import json
import random
from contextlib import suppress

from editing_samples import StubbornParser
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import trees

from spacy_disco.treebanks.schemes.heads import with_heads
from spacy_disco.trees import ROOT, Node, Tree
from spacy_disco.web.editing import edits, reparsing
from spacy_disco.web.editing.draft import Draft, EditError

LABELS = ["S", "NP", "VP", "NEW"]
FUNCTIONS = [None, "SB", "HD"]
SENTENCES = trees(words=("a", "b", "c", ","), functions=FUNCTIONS)


def annotated(tree, chance):
    tree = with_heads(tree)
    tree.id, tree.comment, tree.source = "s1", "a comment", "a.txt:1"
    for leaf in tree.leaves:
        leaf.lemma, leaf.morph = f"lemma{leaf.index}", f"morph{leaf.index}"
        leaf.confidence = chance.choice([None, 0.5])
    nodes = list(tree.root.walk())[1:]
    for number in range(chance.randrange(3)):
        source, target = chance.choice(nodes), chance.choice([tree.root, *tree.phrases()])
        if source is not target:
            source.secondary += ((f"edge{number}", target),)
    return Draft(tree)


def any_parser(words, chance):
    nodes = [Node(chance.choice("nvd"), index=i, confidence=0.5) for i in range(len(words))]
    for _ in range(chance.randrange(len(words) + 1)):
        children = chance.sample(nodes, chance.randint(1, min(3, len(nodes))))
        nodes = [node for node in nodes if node not in children]
        nodes.append(Node(chance.choice(LABELS[:3]), children, function=chance.choice(FUNCTIONS)))
    return StubbornParser(Tree(Node(ROOT, nodes), words).sort())


def edit_somehow(draft, chance):
    nodes, parser = draft.nodes(), any_parser(draft.tree.words, chance)
    one, some = chance.choice(nodes), chance.sample(nodes[1:], chance.randint(1, len(draft.tree)))
    label = chance.choice(LABELS)
    actions = [
        lambda: edits.group(draft, some, label),
        lambda: edits.dissolve(draft, one),
        lambda: edits.move(draft, some[:2], one),
        lambda: edits.set_label(draft, [one], label),
        lambda: edits.set_function(draft, some[:2], chance.choice(FUNCTIONS)),
        lambda: reparsing.require(draft, some, chance.choice([None, label]), parser),
        lambda: reparsing.forbid(draft, one, parser),
    ]
    with suppress(EditError):
        chance.choice(actions)()


def annotation(tree):
    leaves = [(leaf.index, leaf.lemma, leaf.morph) for leaf in tree.leaves]
    edges = sorted(name for node in tree.root.walk() for name, _ in node.secondary)
    return list(tree.words), tree.id, tree.comment, tree.source, leaves, edges


def edges_by_words(draft):
    yields = draft.yields()
    return {name: (yields[n], yields[to]) for n in draft.nodes() for name, to in n.secondary}


def assert_well_formed(tree):
    nodes = list(tree.root.walk())
    assert len(nodes) == len(set(nodes))
    assert sorted(node.index for node in nodes if node.is_leaf) == list(range(len(tree)))
    assert str(tree.copy().sort()) == str(tree)
    for node in nodes:
        assert node.label and bool(node.children) != node.is_leaf
        assert sum(child.is_head for child in node.children) == (not node.is_leaf)
        assert all(target in nodes and target is not node for _, target in node.secondary)


@settings(max_examples=150)
@given(SENTENCES, st.integers(0, 1 << 30))
def test_the_tree_stays_whole_and_loses_no_annotation(tree, seed):
    chance = random.Random(seed)
    draft = annotated(tree, chance)
    before = annotation(draft.tree)
    for _ in range(6):
        edit_somehow(draft, chance)
        assert_well_formed(draft.tree)
        assert annotation(draft.tree) == before
        stored = json.loads(json.dumps(draft.decisions()))
        assert Draft.of(draft.tree.copy(), stored).decisions() == draft.decisions()


@settings(max_examples=150)
@given(SENTENCES, st.integers(0, 1 << 30))
def test_no_parse_undoes_a_decision(tree, seed):
    chance = random.Random(seed)
    draft = annotated(tree, chance)
    for _ in range(4):
        edit_somehow(draft, chance)

    def decided():
        yields, parents = draft.yields(), draft.parents()
        return (
            {node: (node.label, yields[node]) for node in draft.kept},
            {node: node.function for node in draft.with_function},
            {node: parents[node] for node in draft.placed},
            list(draft.bans),
            edges_by_words(draft),
        )

    before = decided()
    reparsing.reparse(draft, any_parser(draft.tree.words, chance))
    assert decided() == before
    yields = draft.yields()
    assert not any(draft.is_banned(node.label, yields[node]) for node in draft.tree.phrases())


@given(trees(), st.data())
def test_a_group_has_just_the_chosen_words_and_other_phrases_lose_no_others(tree, data):
    draft, before = Draft(tree), tree.spans()
    chosen = data.draw(st.sets(st.integers(0, len(tree) - 1), min_size=1))
    phrase = edits.group(draft, [tree.leaves[index] for index in sorted(chosen)], "NEW")
    after, words = tree.spans(), sum(1 << index for index in chosen)
    assert after.pop(phrase) == words
    for node, span in before.items():
        crosses = span & words not in (0, span, words)
        assert after[node] == (span & ~words if crosses else span)


@given(trees(continuous=False), st.data())
def test_dissolving_a_group_of_sisters_restores_the_tree(tree, data):
    draft, before = Draft(tree), str(tree)
    parent = data.draw(st.sampled_from([tree.root, *tree.phrases()]))
    sisters = data.draw(st.lists(st.sampled_from(parent.children), min_size=1, unique=True))
    edits.dissolve(draft, edits.group(draft, sisters, "NEW"))
    assert str(tree) == before
