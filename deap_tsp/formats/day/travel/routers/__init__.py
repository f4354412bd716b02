"""A routing engine's saved answer as the travel times of a day. All go by position, and count seconds."""
