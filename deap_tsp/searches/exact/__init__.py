"""Searches that prove their tour the best."""
