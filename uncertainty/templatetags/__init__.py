"""The tags and filters that the templates of results load."""
