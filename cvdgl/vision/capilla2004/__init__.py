"""The corresponding-pair procedure, and six models of vision to run it with.

P. Capilla, M. A. Diez-Ajenjo, M. J. Luque and J. Malo, "Corresponding-pair procedure: a new
approach to simulation of dichromatic color perception", JOSA A, 2004. XYZ has white at Y = 1.
Opponent channels are in the order achromatic, red-green, blue-yellow.
"""
