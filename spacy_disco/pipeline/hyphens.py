"""Words like `well-known`, which spaCy's English splits and the Wall Street Journal does not."""

from collections.abc import Sequence

from spacy.tokens import Token

from ..grammars.grammar import Grammar


def keeps_hyphens(grammar: Grammar) -> bool:
    """The newer Penn-style treebanks split such words, and have a tag for the hyphen."""
    return grammar.settings.scheme == "penn" and "HYPH" not in grammar.rules.tags


def hyphenated(tokens: Sequence[Token]) -> list[list[Token]]:
    """The tokens of each word."""
    words: list[list[Token]] = []
    for place, token in enumerate(tokens):
        if _is_inner_hyphen(tokens, place) or _is_inner_hyphen(tokens, place - 1):
            words[-1].append(token)
        else:
            words.append([token])
    return words


def _is_inner_hyphen(tokens: Sequence[Token], place: int) -> bool:
    if not 0 < place < len(tokens) - 1 or tokens[place].text != "-":
        return False
    before, hyphen, after = tokens[place - 1 : place + 2]
    touches = before.idx + len(before) == hyphen.idx == after.idx - 1
    return touches and before.text[-1].isalnum() and after.text[0].isalnum()
