"""Complaints, non-conforming work and quarantine."""
