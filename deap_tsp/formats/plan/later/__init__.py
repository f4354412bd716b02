"""What a plan says of the earlier one that it goes on from."""
