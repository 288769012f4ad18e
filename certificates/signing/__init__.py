"""Signing keys, and the signature on a PDF."""
