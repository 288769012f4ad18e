"""From an analyser's file, or a table with a column for each quantity, onto the sheet of a direct run."""
