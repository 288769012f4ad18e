"""What a certificate prints."""
