#version 330 core
// The limit: a pass that reads and writes what the real ones do, and computes nothing.

uniform sampler2D u_source;
layout(location = 0) out vec4 o_color;

void main() {
    o_color = texelFetch(u_source, ivec2(gl_FragCoord.xy), 0);
}
