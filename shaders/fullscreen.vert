#version 330 core
#include "fullscreen.glsl"

void main() {
    gl_Position = fullscreen_position();
}
