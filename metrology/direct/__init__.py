"""Quantities that an analyser gives as finished values: one run, and a batch's runs together."""
