"""What the commands do, as functions: check a request, compute it, store it, judge it."""
