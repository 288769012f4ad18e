"""Private links, through which participants hand in their own results and later read the report."""
