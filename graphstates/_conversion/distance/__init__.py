"""Conversions that need ancillas: the distance, and one resource for several targets."""
