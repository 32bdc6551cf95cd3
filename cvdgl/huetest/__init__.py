"""The Farnsworth-Munsell 100-hue test, with Meyer and Greenberg's trays along confusion lines."""
