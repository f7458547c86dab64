"""The readers of the input files. Every inference about what a user's file means is made here."""
