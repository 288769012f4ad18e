"""K₁₅ of Standard Seawater, by calibration against weighed KCl solutions (Bacon et al. 2007)."""
