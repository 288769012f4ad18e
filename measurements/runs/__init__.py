"""What every kind of run has: its set-up, its readings, and its pages."""
