"""GF(2), the graph representations and the conversions between them, and traversal."""
