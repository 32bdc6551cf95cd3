#version 330 core
// A 2x2 matrix on (a*, b*), such as a projection followed by a rotation about the L* axis.
#include "srgb.glsl"
#include "lab.glsl"

uniform sampler2D u_source;
flat in mat2 v_matrix;
layout(location = 0) out vec4 o_color;

void main() {
    vec4 pixel = texelFetch(u_source, ivec2(gl_FragCoord.xy), 0);
    vec3 lab = lab_from_linear(srgb_decode(pixel.rgb));
    o_color = vec4(srgb_encode(lab_to_linear(vec3(lab.x, v_matrix * lab.yz))), pixel.a);
}
