"""Where work runs and how it ends: threads, signals, checkpoints and progress."""
