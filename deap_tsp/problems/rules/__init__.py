"""The rules of a day, the one step that keeps them, and the one comparison of days."""
