"""What a paper is (parameters, steps, exhibits), and the machinery that runs one."""
