"""Telling customers of a withdrawal or a new version."""
