"""What every layer needs: errors, safe file writes, the cache folder, digests of source code."""
