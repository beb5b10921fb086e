"""Sentences of Universal Dependencies in a short notation, and a pipeline that knows them."""

import spacy
from spacy.language import Language

from spacy_disco.treebanks.schemes.universal.projection import project
from spacy_disco.treebanks.schemes.universal.words import Word

FRENCH = """\
# newdoc id = fables
# sent_id = fable-1
# text = Le chat du voisin l'attrape.
# a remark with no key
1\tLe\tle\tDET\tD\tDefinite=Def\t2\tdet\t2:det\t_
2\tchat\tchat\tNOUN\tNC\tNumber=Sing\t7\tnsubj\t7:nsubj\tGloss=cat
3-4\tdu\t_\t_\t_\t_\t_\t_\t_\t_
3\tde\tde\tADP\tP\t_\t5\tcase\t5:case\t_
4\tle\tle\tDET\tD\tDefinite=Def\t5\tdet\t5:det\t_
5\tvoisin\tvoisin\tNOUN\tNC\t_\t2\tnmod\t2:nmod:de\t_
6\tl'\tle\tPRON\tCL\t_\t7\tobj\t7:obj\tSpaceAfter=No
7\tattrape\tattraper\tVERB\tV\t_\t0\troot\t0:root\tSpaceAfter=No
7.1\tattrape\tattraper\tVERB\tV\t_\t_\t_\t7:conj\t_
8\t.\t.\tPUNCT\tPONCT\t_\t7\tpunct\t7:punct\t_

"""


def words(text):
    """Each is `form/TAG/head/relation`, with heads from 1, and perhaps `/features`."""
    rows = (item.split("/") for item in text.split())
    return [Word(form, tag, int(head) - 1, *rest) for form, tag, head, *rest in rows]


def projected(text):
    return project(words(text))


def outline(tree):
    """The phrases and the words, without the tags."""

    def shown(node):
        if node.is_leaf:
            return tree.words[node.index]
        return f"({node.label} {' '.join(map(shown, node.children))})"

    return " ".join(map(shown, tree.root.children))


class Recited:
    """A dependency parser for one sentence, which ignores white space."""

    def __init__(self, sentence):
        self.words = words(sentence)
        self.labels = tuple(word.function for word in self.words)

    def __call__(self, doc):
        tokens = [token for token in doc if not token.is_space]
        for token in doc:
            token.dep_, token.head = "dep", tokens[0] if tokens else token
        for token, word in zip(tokens, self.words, strict=False):
            token.head = tokens[word.head] if word.head >= 0 else token
            token.pos_, token.dep_, token.lemma_ = word.label, word.function, word.text.lower()
        return doc


@Language.factory("recited", assigns=["token.dep"])
def make_recited(nlp, name, sentence):
    return Recited(sentence)


def reciting(lang, sentence):
    nlp = spacy.blank(lang)
    nlp.add_pipe("recited", config={"sentence": sentence})
    return nlp
