"""The passages that a laboratory writes for a material's certificates."""
