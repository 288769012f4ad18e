"""From a certified value down to its raw readings."""
