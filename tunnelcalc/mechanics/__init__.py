"""Geometry and work equations on floats and arrays, in m, kN and radians."""
