"""Instrument files and tables as readings: pure functions of bytes, with no Django and no I/O.

Start at `files.read`. It decodes the bytes (`source`), offers them to each module of `formats`, and has `judging`
look for doubtful readings. `model` holds the types that it gives, and `codes` the codes of its messages.
"""
