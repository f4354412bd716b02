"""The search for a day with a break, loads or stops left out: ruin and recreate on its plan."""
