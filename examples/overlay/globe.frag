#version 330 core
// A turning globe with a red-green field on it.

uniform float u_seconds;
in vec2 v_place;
out vec4 o_color;

void main() {
    vec2 place = 1.15 * v_place;
    float depth = sqrt(max(0.0, 1.0 - dot(place, place)));
    float longitude = atan(place.x, max(depth, 1e-4)) - 0.5 * u_seconds;
    float field = smoothstep(-0.3, 0.3, sin(4.0 * longitude) * cos(6.0 * place.y));
    vec3 color = mix(vec3(0.35, 0.62, 0.25), vec3(0.88, 0.36, 0.25), field);
    o_color = vec4(depth > 0.0 ? color * (0.6 + 0.4 * depth) : vec3(0.1), 1.0);
}
