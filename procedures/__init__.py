"""A folder for each way to characterise a quantity. `uncertainty.procedures` says what a procedure is."""
