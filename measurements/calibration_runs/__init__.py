"""Runs that calibrate Standard Seawater against weighed KCl solutions."""
