"""Runs that measure pH with a dye."""
