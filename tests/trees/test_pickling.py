import copy
import pickle

import pytest
from treebank_samples import annotation

from spacy_disco import Node, Tree

COPIERS = [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))]


def chain(depth):
    node = leaf = Node("NN", index=0, lemma="owl")
    for _ in range(depth):
        node = Node("S", [node], function="OC")
    leaf.secondary = (("SB", node),)
    return Tree(Node("ROOT", [node]), ["owls"], "7")


@pytest.mark.parametrize("copier", COPIERS)
@pytest.mark.parametrize("depth", [1, 48, 49, 50, 51, 3000])
def test_a_tree_of_any_depth(copier, depth):
    tree = chain(depth)
    tree.alternatives = (chain(depth),)
    again = copier(tree)
    assert annotation(again) == annotation(again.alternatives[0]) == annotation(tree)
    assert again.id == "7"
    assert again.leaves[0] is not tree.leaves[0]


@pytest.mark.parametrize("copier", COPIERS)
def test_a_node_beside_an_ordinary_tree_stays_in_it(copier):
    tree = chain(20)
    again, leaf = copier((tree, tree.leaves[0]))
    assert leaf is again.leaves[0]


def test_a_shallow_copy_of_a_deep_node_shares_its_children():
    root = chain(3000).root
    assert copy.copy(root).children is root.children
