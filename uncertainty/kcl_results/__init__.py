"""Results of salinometers."""
