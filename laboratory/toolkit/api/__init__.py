"""The parts that API routes are made of."""
