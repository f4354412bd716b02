"""Pictures. Importing them does not load matplotlib; drawing does."""
