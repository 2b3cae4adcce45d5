"""Cut-rank, balanced cuts and vertex separators."""
