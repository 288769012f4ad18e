"""Defining a material together with its certificate wording: in a form, in the API, or from a file."""
