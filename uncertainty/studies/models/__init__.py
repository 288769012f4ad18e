"""The records of homogeneity and stability studies."""
