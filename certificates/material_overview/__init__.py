"""A material's batches side by side."""
