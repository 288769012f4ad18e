"""The salinity calculator and the oceanographic tables."""
