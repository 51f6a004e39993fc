"""Reports on the outputs at hand: a web page, a PDF, the data editors' README, and an archive of them all."""
