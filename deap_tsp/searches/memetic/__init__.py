"""The search for problems where direction matters."""
