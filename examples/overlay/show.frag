#version 330 core
// A texture, over the whole viewport.

uniform sampler2D u_picture;
in vec2 v_place;
out vec4 o_color;

void main() {
    o_color = texture(u_picture, 0.5 * v_place + 0.5);
}
