"""cvdgl's own recoloring: a small 3D table, fitted to each picture through the simulation.

docs/recoloring.md explains it. `method` is the entry point.
"""
