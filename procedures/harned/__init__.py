"""pH_T of a TRIS buffer, from Harned cells."""
