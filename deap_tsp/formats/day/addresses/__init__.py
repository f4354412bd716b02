"""Stops that have an address and no coordinates: looking them up, and saving what was found."""
