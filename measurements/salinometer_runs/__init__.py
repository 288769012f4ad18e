"""Runs that measure salinity against a standard."""
