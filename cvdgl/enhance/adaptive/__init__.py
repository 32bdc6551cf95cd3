"""cvdgl's own recoloring: a small 3D table, fitted to each picture and held near `steady`.

docs/recoloring.md explains it. `method` is the entry point.
"""
