"""Given groups: what it costs to part them, and to keep each in one piece."""
