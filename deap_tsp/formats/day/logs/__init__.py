"""Logs of trips that were driven, and the traffic that is learned from them."""
