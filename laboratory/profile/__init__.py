"""The laboratory itself: its name, logo, address and settings."""
