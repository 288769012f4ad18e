"""Sets of silver–silver chloride electrodes."""
