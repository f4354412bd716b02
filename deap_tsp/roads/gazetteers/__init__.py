"""The houses, streets and named places that a map file or a geocoder knows."""
