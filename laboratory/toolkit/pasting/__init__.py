"""Pasting a block or loading a table into any grid: `readers.tables` reads it, and this finds its cells."""
