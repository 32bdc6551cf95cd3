#version 330 core
// One matrix on linear RGB.
#include "srgb.glsl"

uniform sampler2D u_source;
flat in mat3 v_matrix;
layout(location = 0) out vec4 o_color;

void main() {
    vec4 pixel = texelFetch(u_source, ivec2(gl_FragCoord.xy), 0);
    o_color = vec4(srgb_encode(v_matrix * srgb_decode(pixel.rgb)), pixel.a);
}
