"""A comparison, what is measured in it, and what comes of it."""
