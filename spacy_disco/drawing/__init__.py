"""Drawing trees with their crossing branches: as text, SVG, HTML or TikZ."""

from .display import render
from .options import Options
from .svg import to_svg
from .text import to_text

__all__ = ["Options", "render", "to_svg", "to_text"]
