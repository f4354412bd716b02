"""Travel times, in each form that they come in."""
