"""A logger's potentials of a Harned cell."""
