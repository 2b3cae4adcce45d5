"""Perturbations of least rank between two graphs."""
