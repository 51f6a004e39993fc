"""A question and its answer, for a terminal, a script or a notebook."""
