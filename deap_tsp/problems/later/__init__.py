"""Later in the day: where an earlier plan has brought each vehicle, and what it has promised."""
