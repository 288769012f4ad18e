"""Later checks of a batch."""
