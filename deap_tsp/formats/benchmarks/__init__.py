"""Published instances and their formats, and instances that are drawn or generated."""
