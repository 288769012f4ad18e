"""People, their roles, authorisations and tokens, and signing in."""
