// A 3D table over sRGB values, with tetrahedral interpolation. The hardware's trilinear kind would
// tint the greys between nodes.

// A square sheet for each red, eight to a row. In a sheet, blue runs across and green down.
uniform sampler2D u_nodes;

vec3 node(vec3 at, float side) {
    float row = floor(at.r * 0.125);
    return texelFetch(u_nodes, ivec2(vec2(at.r - 8.0 * row, row) * side + at.bg), 0).rgb;
}

vec3 looked_up(vec3 color) {
    float side = float(textureSize(u_nodes, 0).x) * 0.125;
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
