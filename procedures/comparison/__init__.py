"""The reference value of a comparison, adopted as a value of the batch that was its sample."""
