"""Bounds and answers at large k, from a sweep along a narrow vertex order."""
