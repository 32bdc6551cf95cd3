"""moderngl draws into a texture; a second window shares it, and shows it recolored."""

from pathlib import Path

import glfw
import moderngl

import cvdgl

SIZE = (480, 480)

glfw.init()
glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 3)
glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, 3)
glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
glfw.window_hint(glfw.OPENGL_FORWARD_COMPAT, True)
glfw.window_hint(glfw.RESIZABLE, False)
first = glfw.create_window(*SIZE, "Original - cvdgl", None, None)
second = glfw.create_window(*SIZE, "Recolored for deutan", None, first)
left, top = glfw.get_window_pos(first)
glfw.set_window_pos(second, left + SIZE[0] + 20, top)


def context_of(window: object) -> moderngl.Context:
    glfw.make_context_current(window)
    moderngl.init_context()
    return moderngl.get_context()


def cover(ctx: moderngl.Context, fragment: str) -> moderngl.VertexArray:
    sources = [Path(__file__).with_name(name).read_text() for name in ("cover.vert", fragment)]
    return ctx.vertex_array(ctx.program(sources[0], sources[1]), [])


first_ctx = context_of(first)
glfw.swap_interval(1)
globe, show_first = cover(first_ctx, "globe.frag"), cover(first_ctx, "show.frag")
scene = first_ctx.texture(glfw.get_framebuffer_size(first), 4)
scene_framebuffer = first_ctx.framebuffer([scene])
scene.use()

second_ctx = context_of(second)
show_second = cover(second_ctx, "show.frag")

with cvdgl.Overlay("deutan", mode="recolor") as overlay:
    result = None
    while not any(
        glfw.window_should_close(window) or glfw.get_key(window, glfw.KEY_ESCAPE)
        for window in (first, second)
    ):
        glfw.make_context_current(first)
        scene_framebuffer.use()
        globe.program["u_seconds"] = glfw.get_time()
        globe.render(vertices=3)
        first_ctx.screen.use()
        show_first.render(vertices=3)
        first_ctx.finish()  # before another context reads the texture
        glfw.swap_buffers(first)

        glfw.make_context_current(second)
        name = overlay.process_texture(scene.glo, scene.size)
        if result is None:  # the name stays the same for as long as the size does
            result = second_ctx.external_texture(name, scene.size, 4, 0, "f1")
        result.use()
        show_second.render(vertices=3)
        glfw.swap_buffers(second)
        glfw.poll_events()
glfw.terminate()
