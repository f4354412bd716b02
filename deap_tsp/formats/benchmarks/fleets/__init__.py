"""The benchmarks for fleets: under traffic, in JSON, and on fixed times, in text."""
