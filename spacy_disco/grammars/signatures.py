"""Word classes that stand in for rare and unknown words."""


def signature(word: str, is_first: bool) -> str:
    """Case, digits, inner marks and the last two letters, as in the Stanford parser's model 4.

    The space keeps a signature apart from every word that a tokenizer makes.
    """
    letters = [character for character in word if character.isalpha()]
    if not letters:
        case = "no-letters"
    elif word[0].isupper():
        case = "upper" if word.isupper() else "first" if is_first else "title"
    else:
        case = "mixed" if word.isupper() else "lower"
    features = ["<unknown", case]
    if any(map(str.isdigit, word)):
        features.append("digit")
    features += [name for mark, name in _MARKS.items() if mark in word]
    if len(word) > 3 and word[-1].isalpha():
        features.append(f"-{word[-2:].lower()}")
    return " ".join(features) + ">"


_MARKS = {"-": "dash", ".": "period", ",": "comma"}
