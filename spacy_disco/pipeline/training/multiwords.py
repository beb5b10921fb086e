"""Teaching a grammar the contractions that UD takes apart and a tokenizer cannot."""

from functools import cache
from itertools import cycle

from spacy.language import Language

from ...treebanks.formats.conllu_trees import with_whole_tokens
from ...trees import Tree


def with_contractions(trees: list[Tree], nlp: Language) -> list[Tree]:
    """Raw text has French *du*, and a treebank's words *de le*. Half the sentences get each.

    Both versions of each sentence would make the whole of it a recurring fragment.
    """

    @cache
    def tokenize(text: str) -> list[str]:
        return [token.text for token in nlp.tokenizer(text)]

    turns, found = cycle((True, False)), []
    for tree in trees:
        whole = with_whole_tokens(tree, tokenize)
        found.append(whole if whole is not tree and next(turns) else tree)
    return found
