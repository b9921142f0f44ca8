"""Figures. Importing this package alone does not import matplotlib."""
