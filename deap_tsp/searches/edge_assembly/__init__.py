"""The search for symmetric problems."""
