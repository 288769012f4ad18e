"""Interlaboratory studies: several laboratories' replicates, which together characterise a batch."""
