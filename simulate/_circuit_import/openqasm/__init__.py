"""OpenQASM 2 and 3, read from the tree of the reference parser."""
