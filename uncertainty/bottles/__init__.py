"""The bottles that studies and comparisons name, against where those have been."""
