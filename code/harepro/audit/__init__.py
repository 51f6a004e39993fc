"""Judging outputs: against the reference run, against the published numbers, and against each other."""
