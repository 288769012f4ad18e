"""What a procedure is, and how to find one. The procedures themselves are a floor of their own, `procedures`."""
