"""Errors, text, files, progress and workers: the one private part that `graphstates` imports."""
