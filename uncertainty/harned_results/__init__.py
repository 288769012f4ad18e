"""Results of Harned cells."""
