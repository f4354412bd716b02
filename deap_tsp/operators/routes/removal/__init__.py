"""Taking stops out of a solution, for a child to put them back."""
