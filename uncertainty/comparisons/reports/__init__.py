"""A comparison's reports and exports."""
