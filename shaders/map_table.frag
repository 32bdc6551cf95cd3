#version 330 core
// A 3D table on sRGB values, with tetrahedral interpolation. The hardware's trilinear kind would
// tint the greys between nodes.
#include "srgb.glsl"
#define MAPS_SRGB

uniform sampler2D u_nodes;  // blue across; green, then red, down

vec3 node(vec3 at, float side) {
    return texelFetch(u_nodes, ivec2(at.b, at.r * side + at.g), 0).rgb;
}

vec3 mapped(vec3 color) {
    float side = float(textureSize(u_nodes, 0).x);
    vec3 place = clamp(color, 0.0, 1.0) * (side - 1.0);
    vec3 cell = min(floor(place), side - 2.0);
    vec3 part = place - cell;
    float most = max(max(part.r, part.g), part.b);
    float least = min(min(part.r, part.g), part.b);
    float middle = part.r + part.g + part.b - most - least;
    // Where two fractions tie, the corner that depends on their order has no weight.
    return (1.0 - most) * node(cell, side)
         + (most - middle) * node(cell + step(most, part), side)
         + (middle - least) * node(cell + 1.0 - step(part, vec3(least)), side)
         + least * node(cell + 1.0, side);
}

#include "each_pixel.glsl"
