"""A run's sheet: what is typed at the bench, as text, by dotted paths such as solutions.0.air.pressure_pa.

This folder knows no kind of run. Each kind has its own `Vocabulary` and its own subclass of `base.Sheet`,
and `registry` finds them.
"""
