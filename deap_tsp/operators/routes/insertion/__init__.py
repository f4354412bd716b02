"""Putting stops into a solution."""
