"""Drawing many sentences in any style, for a file, a string or a notebook."""

import logging
import sys
from collections.abc import Iterable, Iterator, Mapping
from importlib import import_module
from itertools import chain, islice
from typing import Any, Literal, get_args

from ..errors import AnnotationError, SettingsError
from ..trees import Tree
from .figures import Figure, figures
from .html import write_html, write_page
from .options import PLAIN, Options
from .sentences import NumberedTree, numbered
from .svg import write_svg
from .text import write_text
from .tikz import write_document, write_tikz

Style = Literal["svg", "html", "text", "tikz"]

logger = logging.getLogger(__name__)


def render(
    docs: object,
    style: Style = "svg",
    *,
    page: bool = False,
    jupyter: bool | None = None,
    options: Options | Mapping[str, Any] = PLAIN,
    gold: object = None,
) -> str | None:
    """Draw a Doc, a sentence, a phrase, a Tree or a list of those, like `displacy.render`.

    Args:
        docs: What to draw. A phrase is a `Constituent`, or a Span with just the words of one.
        style: `svg`, `html`, `text` or `tikz`.
        page: Make a whole document: an HTML page for `svg` and `html`, a LaTeX one for `tikz`.
        jupyter: Show the drawing and return nothing. By default, do so in a notebook.
        options: What else to show, such as `{"functions": True}`.
        gold: The right trees for the same sentences, to draw as well, with the differences marked.

    Examples:
        >>> render(nlp("Die Versicherung kann man sparen."))[:4]
        '<svg'
    """
    if style not in get_args(Style):
        raise SettingsError(
            f"There is no style {style!r}. Choose from: {', '.join(get_args(Style))}."
        )
    if not isinstance(options, Options):
        options = Options.of(options)
    if jupyter is None:
        jupyter = _in_notebook()
    sentences = list(numbered(_trees(docs), None if gold is None else _trees(gold)))
    is_markup = style in ("svg", "html")
    if is_markup and (page or jupyter):
        # A notebook is a page already, and lets only HTML scroll.
        style, page = "html", not jupyter
    drawing = "".join(write(sentences, style, options, page=page))
    if not jupyter:
        return drawing
    bundle = {"text/html" if is_markup else "text/plain": drawing}
    import_module("IPython.display").display(bundle, raw=True)
    return None


def write(
    sentences: Iterable[NumberedTree], style: Style, options: Options, *, page: bool
) -> Iterator[str]:
    """The pieces of a drawing. Except for SVG, the sentences are read as they are drawn."""
    drawn = _figures(iter(sentences), options)
    match style:
        case "text":
            return write_text(drawn, options)
        case "svg":
            return write_svg(drawn)
        case "html":
            return write_page(drawn) if page else write_html(drawn)
        case "tikz":
            return write_document(drawn) if page else write_tikz(drawn)


def _figures(sentences: Iterator[NumberedTree], options: Options) -> Iterator[Figure]:
    # A sentence that is drawn alone needs no title.
    first = list(islice(sentences, 2))
    lacks_confidence, lacks_fragments = options.confidence, options.fragments
    for sentence in chain(first, sentences):
        title = sentence.title if len(first) > 1 else ""
        yield from figures(sentence.tree, options, sentence.gold, title, sentence.highlighted)
        nodes = sentence.tree.root.bottom_up()
        lacks_confidence &= all(node.confidence is None for node in nodes)
        lacks_fragments &= all(node.fragment is None for node in nodes)
    if lacks_confidence:
        logger.warning("These trees have no confidence to show. Only the parser gives it.")
    if lacks_fragments:
        logger.warning("These trees have no fragments to show. Those come with a DOP derivation.")


def _trees(source: Any) -> list[Tree]:
    """Docs and Spans are known by their attributes, since importing spaCy takes seconds."""
    if isinstance(source, Tree):
        return [source]
    if hasattr(source, "_picture"):
        return [source._picture()]
    if not hasattr(source, "_"):
        if isinstance(source, str) or not isinstance(source, Iterable):
            raise TypeError(
                f"Cannot draw a {type(source).__name__}. Pass a Doc, Span, Constituent or Tree."
            )
        return [tree for item in source for tree in _trees(item)]
    is_part = hasattr(source, "start") or hasattr(source, "i")
    try:
        found = getattr(source._, "tree" if is_part else "trees", None)
    except AnnotationError:
        if not is_part or (phrase := _phrase_over(source)) is None:
            raise
        return _trees(phrase)
    if found is None:
        raise AnnotationError(
            "There is no tree to draw. Pass a Doc that disco_parser has parsed, "
            "or one of its sentences."
        )
    return [found] if is_part else list(found)


def _phrase_over(span: Any) -> Any:
    """The highest `Constituent` that has just the words of a Span, or `None`."""
    words = [token for token in span if not token.is_space]
    phrase, found = words[0]._.constituent, None
    while phrase is not None:
        if phrase.tokens == words:
            found = phrase
        phrase = phrase.parent
    return found


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
