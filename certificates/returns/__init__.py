"""Bottles that customers have sent back."""
