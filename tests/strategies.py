"""Random discontinuous trees for property tests."""

from hypothesis import strategies as st

from spacy_disco.trees import ROOT, Node, Tree


@st.composite
def trees(
    draw,
    max_words=8,
    labels=("S", "NP", "VP"),
    tags=("n", "v", "d"),
    words=("a", "b", "c"),
    functions=(None,),
    continuous=False,
):
    """Group random nodes under new phrases, and what is left under the root."""
    sentence = draw(st.lists(st.sampled_from(words), min_size=1, max_size=max_words))
    function = st.sampled_from(functions)
    nodes = [
        Node(draw(st.sampled_from(tags)), index=index, function=draw(function))
        for index in range(len(sentence))
    ]
    for _ in range(draw(st.integers(0, len(sentence) + 1))):
        places = st.integers(0, len(nodes) - 1)
        chosen = sorted(draw(st.sets(places, min_size=1, max_size=4)))
        if continuous:
            chosen = list(range(chosen[0], chosen[-1] + 1))
        children = [nodes[place] for place in chosen]
        nodes[chosen[0]] = Node(draw(st.sampled_from(labels)), children, function=draw(function))
        nodes = [node for node in nodes if node not in children]
    return Tree(Node(ROOT, nodes), sentence).sort()


@st.composite
def treebanks(draw, max_words=5, labels=("S", "NP"), tags=("n", "v"), words=("a", "b"), **options):
    """A few trees, and near copies of them, so that fragments recur and sentences are ambiguous."""
    fresh = trees(max_words, labels, tags, words, **options)
    treebank = draw(st.lists(fresh, min_size=1, max_size=4))
    for _ in range(draw(st.integers(1, 4))):
        tree = draw(st.sampled_from(treebank)).copy()
        node = draw(st.sampled_from(list(tree.root.walk())[1:]))
        node.label = draw(st.sampled_from(tags if node.is_leaf else labels))
        tree.words[draw(st.integers(0, len(tree) - 1))] = draw(st.sampled_from(words))
        treebank.append(tree)
    return treebank


def markovizations(v=(1, 2)):
    """Values for the settings that decide how trees are binarized."""
    return st.fixed_dictionaries(
        {
            "binarization": st.sampled_from(["head-outward", "left", "right"]),
            "h": st.sampled_from([0, 1, 2, None]),
            "v": st.sampled_from(v),
        }
    )
