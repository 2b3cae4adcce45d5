"""The clustering solvers and their results."""
