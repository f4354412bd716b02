"""Travel times and shapes on real roads: from an OpenStreetMap extract, or from a routing server."""
