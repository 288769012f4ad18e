"""Frozen documents, their results, and whether they still match the records."""
