#version 330 core
// Bicubic, to twice the size. Each block lies in one coarse cell.
#include "grid.glsl"
#include "bicubic.glsl"

uniform sampler2D u_coarse;

// For the first and the second fine cell, the weights of five coarse ones.
const vec2 WEIGHTS[5] = vec2[](vec2(CUBIC.w, 0.0), CUBIC.yz, CUBIC.xx, CUBIC.zy, vec2(0.0, CUBIC.w));

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    vec4 sum = vec4(0.0);
    for (int y = 0; y < 5; ++y) {
        vec2 row = vec2(0.0);
        for (int x = 0; x < 5; ++x) {
            ivec2 place = clamp(at + ivec2(x, y) - 2, ivec2(0), (u_size - 1) >> 1);
            row += WEIGHTS[x] * cell(u_coarse, place);
        }
        sum += row.xyxy * WEIGHTS[y].xxyy;
    }
    o_block = sum * links(at).own;
}
