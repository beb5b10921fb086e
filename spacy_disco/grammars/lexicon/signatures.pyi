from collections.abc import Callable
from typing import TypeAlias

Signature: TypeAlias = Callable[[str, bool], str]

SIGNATURES: dict[str, Signature]

def signature(word: str, is_first: bool) -> str: ...
def english_signature(word: str, is_first: bool) -> str: ...
