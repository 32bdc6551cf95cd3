// The main() of every colour map. The including shader defines mapped(), on linear RGB.

vec3 mapped_srgb(vec3 srgb) {
    return srgb_encode(mapped(srgb_decode(srgb)));
}

#ifdef PACKED
// A texel's three words hold four 8-bit RGB pixels, as they lie in an array.
uniform usampler2D u_source;
layout(location = 0) out uvec4 o_words;

uint mapped_bytes(uint bytes) {
    ivec3 levels = ivec3(uvec3(bytes, bytes >> 8, bytes >> 16) & 255u);
    uvec3 result = uvec3(ivec3(mapped_srgb(vec3(levels) * (1.0 / 255.0)) * 255.0 + 0.5));
    return result.r | (result.g << 8) | (result.b << 16);
}

void main() {
    uvec3 words = texelFetch(u_source, ivec2(gl_FragCoord.xy), 0).xyz;
    uint a = mapped_bytes(words.x);
    uint b = mapped_bytes((words.x >> 24) | (words.y << 8));
    uint c = mapped_bytes((words.y >> 16) | (words.z << 16));
    uint d = mapped_bytes(words.z >> 8);
    o_words = uvec4(a | (b << 24), (b >> 8) | (c << 16), (c >> 16) | (d << 8), 0u);
}
#else
uniform sampler2D u_source;
layout(location = 0) out vec4 o_color;

void main() {
    vec4 pixel = texelFetch(u_source, ivec2(gl_FragCoord.xy), 0);
    o_color = vec4(mapped_srgb(pixel.rgb), pixel.a);
}
#endif
