"""Checking an evidence ZIP with no database: its hashes, and each of its results computed again."""
