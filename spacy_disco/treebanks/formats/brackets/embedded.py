"""Finding the bracketed trees in XML or SGML, which need not be well formed."""

import re
from collections.abc import Iterable, Iterator

_TAG = re.compile(
    r"""\([^\s()<>]+\s+[^\s()<>]*<[^\s()/]*/?[^\s()]*\s*\)  # A word that looks like one: (SYM <b>)
      | (?P<tag><(?P<name>[A-Za-z][\w:.-]*)[^<>]*>(?:\s*<!\[CDATA\[)?
          | (?:\]\]>\s*)?</[^<>\s]+> | <!--.*?--> | <[?!][^<>]*>)""",
    re.VERBOSE,
)
# `(S (NP ` starts a tree, and so does `(S` at the end of a line. `(see (a) above)` is prose.
_TREE = re.compile(r"\s*\(\s*[^\s()]*\s*(?:\Z|\((?!.*\)\s*[^\s()]))|\s*\(\s*[A-Z].*\)\s*\)\s*\Z")
_HOLDERS = ("tree", "parse")


def cut_at_markup(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Divide numbered lines into pieces of trees, and tags with the other text that follows them.

    An element that has held a tree is taken to hold one each time, however damaged it is.
    """
    holders = set(_HOLDERS)
    for number, line in lines:
        tags = [match for match in _TAG.finditer(line) if match["tag"]] if "<" in line else []
        starts = [tag.start() for tag in tags] + [len(line)]
        if not tags or line[: starts[0]].strip():
            yield number, line[: starts[0]]
        for tag, end in zip(tags, starts[1:], strict=True):
            opening = tag[0].removeprefix("]]>").lstrip()
            content = line[tag.end() : end]
            if tag["name"] in holders or _TREE.match(content):
                if tag["name"] and "))" in content:
                    holders.add(tag["name"])
                yield number, opening
                yield number, content.lstrip()
            else:
                yield number, opening + content
