"""Recoloring with a mass-spring system, after Kuhn, Oliveira and Fernandes 2008.

The source is the outline in chapters 3 and 5 of G. M. Machado, "A Model for Simulation of Color
Vision Deficiency and A Color Contrast Enhancement Technique for Dichromats", thesis, UFRGS, 2010.
docs/published-methods.md lists what is chosen here.
"""
