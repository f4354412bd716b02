"""All that running under SCOOP needs."""
