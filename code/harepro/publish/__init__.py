"""Tables and figures as values, and the writers that turn them into files in one house style."""
