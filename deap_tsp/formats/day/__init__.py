"""A dispatcher's own files: a table of stops, travel times and traffic."""
