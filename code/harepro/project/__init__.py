"""`harepro new`: a project for an author's own paper."""
