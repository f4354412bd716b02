"""Round trips that must hold certain edges."""
