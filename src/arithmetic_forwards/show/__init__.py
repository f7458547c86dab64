"""How the notebooks show and save text, tables and figures. No mathematics lives here."""

from .._progress import progress
from .descriptions import describe
from .look import style
from .maps import error_maps, factors_and_errors, sign_maps
from .output import at_most, save_to, text
from .panels import panel
from .parameters import listed, read_parameters, require, whole
from .plots import band, canvas, comparisons, figure, share_scales, titles
from .solutions import solution
from .tables import latex, save_table, table

__all__ = [
    "at_most",
    "band",
    "canvas",
    "comparisons",
    "describe",
    "error_maps",
    "factors_and_errors",
    "figure",
    "latex",
    "listed",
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
