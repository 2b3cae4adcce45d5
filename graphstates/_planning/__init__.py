"""Searching for the way to deliver a protocol that makes the most of given hardware."""
