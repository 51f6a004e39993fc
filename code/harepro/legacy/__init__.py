"""Released functions that have no place in today's design, as thin callers of it. `support/moved.csv` serves them."""
