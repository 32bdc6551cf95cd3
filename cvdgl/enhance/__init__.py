"""Recoloring methods: each fits a colour map to a picture. NumPy only."""
