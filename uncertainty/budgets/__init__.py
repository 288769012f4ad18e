"""The uncertainty budget of a batch's certified values."""
