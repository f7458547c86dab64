"""A review as sentences, as a page and as CSV files. Users' text stays text in all of them."""

from .notebook import paragraph, save_csv, table
from .tables import files

__all__ = ["files", "paragraph", "save_csv", "table"]
