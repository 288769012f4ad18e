"""Homogeneity and stability studies."""
