"""How the notebooks show and save text, tables and figures. No mathematics lives here."""

from .output import at_most, text
from .plots import band, canvas, comparisons, figure, share_scales, style
from .tables import latex, save_table, table
from .words import describe, listed, require, whole

__all__ = [
    "at_most",
    "band",
    "canvas",
    "comparisons",
    "describe",
    "figure",
    "latex",
    "listed",
    "require",
    "save_table",
    "share_scales",
    "style",
    "table",
    "text",
    "whole",
]
