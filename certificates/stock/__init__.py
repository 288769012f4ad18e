"""The state of each bottle, and which batches can be shipped."""
