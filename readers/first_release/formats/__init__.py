"""One module for each format. Its `read` gives None for a file that is not of that format."""
