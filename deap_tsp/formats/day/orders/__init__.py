"""An order of the stops that the user gives, or a plan that comes back."""
