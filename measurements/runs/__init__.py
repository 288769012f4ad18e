"""What every kind of run has: its set-up, its readings, its pages and its API. This folder knows no kind of run."""
