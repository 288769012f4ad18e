"""Batches, their tank logs and their bottles."""
