"""Operators made for days with windows and precedences."""
