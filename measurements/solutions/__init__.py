"""Runs in which a stock, an HCl solution or a buffer is weighed."""
