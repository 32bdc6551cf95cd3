#version 330 core
// One matrix on linear RGB for each side of a plane through black.
#include "srgb.glsl"

uniform sampler2D u_source;
flat in vec3 v_normal;
flat in mat3 v_positive;
flat in mat3 v_negative;
layout(location = 0) out vec4 o_color;

void main() {
    vec4 pixel = texelFetch(u_source, ivec2(gl_FragCoord.xy), 0);
    vec3 rgb = srgb_decode(pixel.rgb);
    vec3 mapped = mix(v_negative * rgb, v_positive * rgb, bvec3(dot(v_normal, rgb) >= 0.0));
    o_color = vec4(srgb_encode(mapped), pixel.a);
}
