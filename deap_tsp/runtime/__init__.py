"""Where work runs and how it ends: threads, SCOOP, signals and checkpoints."""
