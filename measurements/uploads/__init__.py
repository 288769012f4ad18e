"""Instrument files, from their arrival to the cells of a run's sheet.

`services` stores a file and has a worker read it (`parsing`), which keeps a `summary`. `matching` proposes a slot of
the sheet for each sample (`slots`, `run_slots`). `acceptances` then has `placing` fill the cells with the samples'
`values`. Afterwards, `placed` and `origins` lead from a cell back to the lines of the file.
"""
