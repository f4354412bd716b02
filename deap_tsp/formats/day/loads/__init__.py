"""What the stops send and receive, and the capacities that go with it."""
