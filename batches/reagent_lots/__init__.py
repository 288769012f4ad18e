"""Lots of salts, bought solutions and dyes."""
