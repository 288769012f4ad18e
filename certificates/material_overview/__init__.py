"""The list of materials, and the page of each: its definition, and its batches side by side."""
