"""A certificate from its draft to its issue or withdrawal."""
