"""Coverage, by simulation: studies are drawn about a known truth and passed through `metrology.kinds.evaluate`."""
