"""What one island does in one round."""
