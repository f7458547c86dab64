"""How the notebooks show and save text, tables and figures. No mathematics lives here."""

from .._progress import progress
from .descriptions import describe
from .look import style
from .maps import error_maps, factors_and_errors, sign_maps
from .output import at_most, save_to, text
from .panels import panel
from .parameters import doubt, listed, read_parameters, require, whole
from .plots import band, canvas, comparison, figure, share_scales, titles
from .runs import Run
from .solutions import solution
from .tables import latex, note_table, save_table, table

__all__ = [
    "Run",
    "at_most",
    "band",
    "canvas",
    "comparison",
    "describe",
    "doubt",
    "error_maps",
    "factors_and_errors",
    "figure",
    "latex",
    "listed",
    "note_table",
    "panel",
    "progress",
    "read_parameters",
    "require",
    "save_table",
    "save_to",
    "share_scales",
    "sign_maps",
    "solution",
    "style",
    "table",
    "text",
    "titles",
    "whole",
]
