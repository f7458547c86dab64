"""Rebuilding the note as a PDF, with our figures and tables in a reader's copy of its source.

outputs    finds our ten panels and two tables, with the settings that each has recorded
captions   words those settings as one line for each float
gather     asks LaTeX which files the source reads, and brings them into one folder
source     puts our outputs into the source
latex      compiles that folder on its own, and `bibliography` has it resolve the citations
checks     judges the source and the result
command    joins these steps
"""

from .command import paper

__all__ = ["paper"]
