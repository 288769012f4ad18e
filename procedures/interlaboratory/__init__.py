"""A value from the replicates of several laboratories."""
