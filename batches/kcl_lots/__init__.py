"""Lots of KCl, with their impurities and treatments."""
