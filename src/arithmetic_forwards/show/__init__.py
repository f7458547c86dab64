"""How the notebooks show and save text, tables and figures. No mathematics lives here."""

from .output import text
from .plots import band, canvas, comparisons, figure, style
from .tables import latex, table

__all__ = ["band", "canvas", "comparisons", "figure", "latex", "style", "table", "text"]
