"""Symbols as strings. Only here are marks ever parsed back out of a label.

    VP/rel~3^S|<NP,PP>_2*0+'<S>

has a state split, a latent subcategory, an ancestor, the siblings of a binarized node, a fan-out,
the part of a split phrase with its twin, and a unary chain. disco-dop writes an ancestor as
`^<S>`, adds `}<7>` and `@word` when it flattens fragments, and `:<7>` when it binarizes a
split PCFG.
"""

import re

from ...trees.marks import Marks
from ...trees.notation import RESERVED, escape, unescape
from ..productions import Symbol

_IN_A_NAME = re.compile(rf"[()/~^@<>]|_(?=\d+$)|\*(?=\d*\+*$)|{RESERVED}")
_IN_A_LIST = re.compile(rf",|{_IN_A_NAME.pattern}")
_MARKED = re.compile(
    r"""(?P<label>.+?)
    (?:/(?P<split>[^~^@<]+?))?
    (?:~(?P<latent>\d{1,9}))?
    (?P<context>(?:[\^@].|[|}:]<).*?)?
    (?:_(?P<fan_out>[2-9]|[1-9]\d)(?:\*(?P<component>\d\d?)(?P<twin>\+*))?)?
    (?:'<(?P<chain>[^<>]*)>)?""",
    re.VERBOSE | re.DOTALL,
)
_BINARIZED = re.compile(r"[|}:]<")


def write_label(symbol: Symbol) -> str:
    """A name that no other symbol has, without spaces or parentheses."""
    marks = symbol.marks
    name = escape(symbol.label, _IN_A_NAME)
    if marks.split:
        name += f"/{escape(marks.split, _IN_A_NAME)}"
    if marks.latent:
        name += f"~{marks.latent}"
    name += "".join(f"^{escape(label, _IN_A_NAME)}" for label in marks.ancestors)
    if marks.siblings is not None:
        name += f"|{_listed(marks.siblings)}"
    name += str(Marks(fan_out=marks.fan_out, component=marks.component, twin=marks.twin))
    return f"{name}'{_listed(marks.chain)}" if marks.chain else name


def _listed(labels: tuple[str, ...]) -> str:
    return f"<{','.join(escape(label, _IN_A_LIST) for label in labels)}>"


def read_label(name: str, fan_out: int, is_tag: bool) -> Symbol:
    """The label that users see, with the rest of the name in its marks."""
    match = _MARKED.fullmatch(name)
    assert match, "every name matches, if only as a label"
    label, split, context = (match[part] or "" for part in ("label", "split", "context"))
    marks = Marks(fan_out=fan_out, latent=int(match["latent"] or 0))
    stated = int(match["fan_out"] or fan_out)
    if match["component"] and fan_out == 1 and not is_tag and int(match["component"]) < stated:
        component, twin = int(match["component"]), len(match["twin"])
        marks = marks._replace(fan_out=stated, component=component, twin=twin)
    elif (stated != fan_out or match["component"]) and not (split or context):
        label = name  # The number in NP_2 is no fan-out, if that phrase has no gap.
    elif context and fan_out > 1:
        label = label.removesuffix(f"_{fan_out}")
    if is_tag:
        split += context
    elif _BINARIZED.search(context):
        marks = marks._replace(siblings=(context.removeprefix("|<").removesuffix(">"),))
    elif context:
        marks = marks._replace(ancestors=(context,))
    if match["chain"] and not is_tag:
        marks = marks._replace(chain=tuple(map(unescape, match["chain"].split(","))))
    return Symbol(unescape(label), marks._replace(split=unescape(split)), is_tag)
