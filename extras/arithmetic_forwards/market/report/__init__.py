"""Present a review as sentences, as a page and as CSV files.

In all of them, text from the user's files is escaped, so that it cannot act as markup or as a
formula.
"""

from .notebook import paragraph, save_csv, table
from .tables import files

__all__ = ["files", "paragraph", "save_csv", "table"]
