"""Runs in which an analyser gives finished values of the quantities that the laboratory has defined."""
