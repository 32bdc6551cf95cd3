"""Colour spaces and colour names. NumPy only."""
