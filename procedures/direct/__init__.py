"""Quantities that an analyser gives as finished values, in direct runs."""
