"""Steady seepage toward an open face: finite elements across the tunnel, and exact functions along it."""
