"""Words as the numbers of their subwords."""

from collections.abc import Sequence
from typing import Any

_MAX_PIECES = 16
"""Of a longer word, such as a URL, only the beginning and the end are read."""
_USUAL_LIMIT = 512


class Subwords:
    """Each word is cut by itself, so that raw text and a treebank's tokens look alike."""

    def __init__(self, tokenizer: Any, config: Any) -> None:
        self.tokenizer = tokenizer
        probe = tokenizer("a", return_special_tokens_mask=True)
        ids, is_special = probe["input_ids"], probe["special_tokens_mask"]
        first = is_special.index(0) if 0 in is_special else len(ids)
        self.opening: list[int] = ids[:first]
        self.closing: list[int] = [ids[i] for i in range(first, len(ids)) if is_special[i]]
        self.padding: int = tokenizer.pad_token_id or 0
        special = tokenizer.all_special_ids
        self._special = dict(zip(special, tokenizer.convert_ids_to_tokens(special), strict=True))
        # RoBERTa keeps two of its positions for padding.
        positions = max(getattr(config, "max_position_embeddings", 0) or 0, 0) or _USUAL_LIMIT
        longest = min(tokenizer.model_max_length, positions - 2, _USUAL_LIMIT)
        self.limit: int = longest - len(self.opening) - len(self.closing)

    def __call__(self, words: Sequence[str]) -> list[list[int]]:
        """At least one for each word, even if the tokenizer drops it, as it does a soft hyphen."""
        distinct = list(dict.fromkeys(words))
        cut = self.tokenizer(
            [[word] for word in distinct],
            is_split_into_words=True,
            add_special_tokens=False,
            split_special_tokens=True,  # A text may well say "</s>".
            verbose=False,
        )["input_ids"]
        cut = [self._spelled_out(word, ids) for word, ids in zip(distinct, cut, strict=True)]
        unknown, half = [self.tokenizer.unk_token_id or 0], _MAX_PIECES // 2
        pieces = {
            word: ids[:half] + ids[-half:] if len(ids) > _MAX_PIECES else ids or unknown
            for word, ids in zip(distinct, cut, strict=True)
        }
        return [pieces[word] for word in words]

    def _spelled_out(self, word: str, ids: list[int]) -> list[int]:
        """SentencePiece has "</s>" among its ordinary pieces, and finds it whatever it is told."""
        spelled: list[int] = []
        for number in ids:
            token = self._special.get(number)
            if token is None or (number == self.tokenizer.unk_token_id and token not in word):
                spelled.append(number)
            else:
                spelled += self.tokenizer.convert_tokens_to_ids(list(token))
        return spelled
