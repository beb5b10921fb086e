"""CoNLL-U as a treebank: each sentence's dependencies, as phrases of the scheme `universal`."""

import logging
from collections.abc import Callable, Iterator
from itertools import chain, islice

from ...trees import Tree
from ...trees.notation import unescape
from ..io.encodings import split_lines
from ..schemes.universal.projection import project
from ..schemes.universal.words import CycleError, Word, foreign_relations
from .building import Malformed, Text
from .conllu_sentences import EMPTY, Row, Sentence, read_sentences, sentence_of, word_offsets

_SAMPLE_SIZE = 20

logger = logging.getLogger(__name__)


def read(text: Text) -> Iterator[Tree | Malformed]:
    sentences = read_sentences(split_lines(text.blocks))
    sample = list(islice(sentences, _SAMPLE_SIZE))
    _warn_if_foreign([each for each in sample if isinstance(each, Sentence)], text.name)
    for sentence in chain(sample, sentences):
        try:
            yield tree_of(sentence) if isinstance(sentence, Sentence) else sentence
        except Malformed as fault:
            yield fault


def tree_of(sentence: Sentence) -> Tree:
    """Its leaves are the words, so a multiword token gives several and an empty node none."""
    try:
        tree = project([_word(row, sentence) for row in sentence.words])
    except CycleError as error:
        raise Malformed(sentence.line, str(error)) from None
    tree.id = unescape(sentence.comments.get("sent_id", "")) or None
    tree.offsets, tree.conllu = word_offsets(sentence), sentence.lines
    return tree


def with_whole_tokens(tree: Tree, tokenize: Callable[[str], list[str]]) -> Tree:
    """The tree as a tokenizer meets it, with one leaf for *du* and not two for *de le*.

    That is the tree itself, unless it has multiword tokens which the tokenizer does not cut right.
    """
    sentence = sentence_of(tree)
    if sentence is None or not sentence.multiwords:
        return tree
    words = [_word(row, sentence) for row in sentence.words]
    owners = list(range(len(words)))
    for start, (token, size) in sentence.multiwords.items():
        places = range(start, min(start + size, len(words)))
        if tokenize(token.form) != [words[place].text for place in places]:
            # The word nearest to the root stands for the token, which can make no cycle.
            main = min(places, key=lambda place: _depth(words, place))
            words[main].text, words[main].lemma = unescape(token.form), None
            owners[places.start : places.stop] = [main] * len(places)
    kept = {old: new for new, old in enumerate(sorted(set(owners)))}
    if len(kept) == len(words):
        return tree
    for word in words:
        word.head = kept[owners[word.head]] if word.head >= 0 else -1
    return project([words[place] for place in kept])


def _depth(words: list[Word], place: int) -> int:
    depth = 0
    while words[place].head >= 0:
        place, depth = words[place].head, depth + 1
    return depth


def _word(row: Row, sentence: Sentence) -> Word:
    size = len(sentence.words)
    if row.head == EMPTY:
        cause = f"word {row.id} has no head; `spacy-disco parse` reads CoNLL-U that is not parsed"
        raise Malformed(sentence.line_of(row), cause)
    if (
        not (row.head.isascii() and row.head.isdecimal() and len(row.head) < 10)
        or int(row.head) > size
    ):
        cause = f"the head of word {row.id} is {row.head!r}, and must be a number from 0 to {size}"
        raise Malformed(sentence.line_of(row), cause)
    tag = _given(row.upos) or _given(row.xpos) or "X"
    own_morph = (item[6:] for item in row.misc.split("|") if item.startswith("Morph="))
    morph = _given(row.feats) or _given(next(own_morph, EMPTY))
    relation = _given(row.deprel) or "dep"
    return Word(unescape(row.form), tag, int(row.head) - 1, relation, morph, _given(row.lemma))


def _given(cell: str) -> str | None:
    return None if cell == EMPTY else unescape(cell)


def _warn_if_foreign(sample: list[Sentence], file: str) -> None:
    relations = [row.deprel for each in sample for row in each.words if row.deprel != EMPTY]
    if foreign := foreign_relations(relations):
        logger.warning(
            "%s: relations such as %s are not those of Universal Dependencies version 2, so the "
            "phrases that are made of them may be flat or wrongly labelled",
            file,
            ", ".join(foreign[:3]),
        )
