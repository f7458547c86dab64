"""Rebuilding the note as a PDF, with our figures and tables in a user's copy of its source.

outputs    finds our ten panels and two tables, with the settings that each has recorded
captions   describes those settings in one line under each figure or table
gather     asks LaTeX which files the source reads, and brings them into one folder
source     puts our outputs into the source
latex      compiles that folder on its own, and `bibliography` resolves the citations
checks     looks for faults in the source and in the result
command    joins these steps
"""

from .command import paper

__all__ = ["paper"]
