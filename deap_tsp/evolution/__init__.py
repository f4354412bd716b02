"""What every algorithm shares: the island loop, migration, stopping, the log and the result."""
