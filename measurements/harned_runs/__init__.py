"""Runs with Harned cells."""
