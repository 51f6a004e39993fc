"""Input files: the catalogue of sources, the downloader, and one tolerant reader of tables."""
