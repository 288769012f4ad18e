"""A batch's way to its certificate, and what needs attention afterwards."""
