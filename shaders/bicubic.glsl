// Keys's cubic at 1/4, 3/4, 5/4 and 7/4 of a coarse cell: all that halving and doubling need.
const vec4 CUBIC = vec4(0.8671875, 0.2265625, -0.0703125, -0.0234375);
