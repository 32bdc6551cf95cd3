"""Loading, compiling and running the programs in shaders/."""

import re
from collections.abc import Mapping
from typing import TypeAlias

import moderngl
import numpy as np

from cvdgl.color.pixels import Floats
from cvdgl.gpu.surface import Surface
from cvdgl.resources import SHADERS

Uniform: TypeAlias = moderngl.Texture | Floats | float | tuple[float, ...]

_INCLUDE = re.compile(r'^#include "(.+)"$', re.MULTILINE)


def shader_source(name: str, defines: tuple[str, ...] = ()) -> str:
    """The file's text, with its includes in place and `defines` after the #version line."""
    version, body = _with_includes(name).split("\n", 1)
    return "\n".join([version, *(f"#define {define}" for define in defines), body])


def _with_includes(name: str) -> str:
    text = (SHADERS / name).read_text(encoding="ascii")
    return _INCLUDE.sub(lambda match: _with_includes(match[1]), text)


def compile_program(
    ctx: moderngl.Context, vertex: str, fragment: str, defines: tuple[str, ...] = ()
) -> moderngl.Program:
    return ctx.program(
        vertex_shader=shader_source(f"{vertex}.vert", defines),
        fragment_shader=shader_source(f"{fragment}.frag", defines),
    )


class Passes:
    """Runs fragment shaders over whole surfaces. Each program is compiled once, on first use."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self.ctx = ctx
        self._rest = Surface(ctx)
        self._triangles: dict[tuple[str, str, tuple[str, ...]], moderngl.VertexArray] = {}

    def run(
        self,
        fragment: str,
        target: Surface,
        uniforms: Mapping[str, Uniform],
        *,
        vertex: str = "fullscreen",
        defines: tuple[str, ...] = (),
    ) -> None:
        key = (vertex, fragment, defines)
        if key not in self._triangles:
            self._triangles[key] = self.ctx.vertex_array(compile_program(self.ctx, *key), [])
        triangle = self._triangles[key]
        free_unit = 0
        for name, value in uniforms.items():
            if isinstance(value, moderngl.Texture):
                value.use(free_unit)
                triangle.program[name] = free_unit
                free_unit += 1
            elif isinstance(value, np.ndarray):
                triangle.program[name] = tuple(value.ravel(order="F"))  # GLSL is column-major
            else:
                triangle.program[name] = value
        target.framebuffer.use()
        triangle.render(moderngl.TRIANGLES, vertices=3)
        # moderngl rebinds the framebuffer it used last after many calls, even a deleted one.
        self._rest.allocate((1, 1), "f1").framebuffer.use()

    def release(self) -> None:
        for triangle in self._triangles.values():
            program = triangle.program
            triangle.release()
            program.release()
        self._triangles.clear()
        self._rest.release()
