"""Materials and their quantities."""
