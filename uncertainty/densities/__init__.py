"""Measured densities of a batch, which are given for information."""
