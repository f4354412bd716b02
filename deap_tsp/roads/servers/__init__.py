"""OSRM, Valhalla and openrouteservice, over HTTP."""
