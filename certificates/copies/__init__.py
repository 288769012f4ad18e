"""Frozen copies of what reports, packing lists and notices print."""
