"""Traffic that is learned from trips that were driven."""
