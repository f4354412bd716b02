"""A script's own way to write a tour: no depot, numbers from 1, names."""
