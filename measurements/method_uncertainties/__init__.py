"""What the laboratory knows of its direct methods from outside any one run."""
