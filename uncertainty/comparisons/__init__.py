"""Comparisons that this laboratory coordinates."""
