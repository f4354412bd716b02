"""Costs as scripts hold them: in dictionaries, data frames, graphs and functions."""
