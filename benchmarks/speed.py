"""Speed at 1920x1080, as ratios within one run: `python benchmarks/speed.py`.

Cases take turns, so a busy moment slows them all alike; each figure is a median. Run it on an
otherwise idle machine. Needs the dev extra, for daltonlens.
"""

import itertools
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from daltonlens import simulate as daltonlens
from PIL import Image

import cvdgl
from cvdgl.color.pixels import Pixels
from cvdgl.enhance.following import Follower
from cvdgl.enhance.methods import map_method_for
from cvdgl.gpu.context import create_headless
from cvdgl.gpu.mapping import draw_mapped
from cvdgl.gpu.measuring import TexturePicture
from cvdgl.gpu.pipeline import Pipeline
from cvdgl.gpu.shaders import shader_source
from cvdgl.gpu.surface import Surface
from cvdgl.resources import SAMPLES
from cvdgl.vision.observer import Observer

SIZE = (1920, 1080)
ROUNDS = 31

Work = Callable[[], object]


def load(path: Path, mode: str) -> Pixels:
    return np.asarray(Image.open(path).convert(mode).resize(SIZE))


def median_seconds(cases: dict[str, Work], finish: Work) -> dict[str, float]:
    times: dict[str, list[float]] = {name: [] for name in cases}
    for _ in range(ROUNDS + 1):
        for name, work in cases.items():
            start = time.perf_counter()
            work()
            finish()
            times[name].append(time.perf_counter() - start)
    # The first round compiles the shaders.
    return {name: statistics.median(values[1:]) for name, values in times.items()}


def report(name: str, seconds: float, ratio: float, target: str = "", is_met: bool = True) -> None:
    verdict = f"{target}: {'met' if is_met else 'MISSED'}" if target else ""
    print(f"  {name:<48}{seconds * 1e3:8.2f} ms{ratio:8.2f}x  {verdict}")


class BusiestFrame:
    """A frame of `adaptive` in a scene that never rests: some search is always under way."""

    def __init__(self, pipeline: Pipeline, picture: TexturePicture, target: Surface) -> None:
        self._passes, self._picture, self._target = pipeline.passes, picture, target
        self._observers = itertools.cycle([Observer.parse("deutan", s) for s in (1, 0.9, 0.8)])
        self._follower = Follower()

    def __call__(self) -> None:
        fit = self._follower.fit(map_method_for(next(self._observers), "adaptive"), self._picture)
        draw_mapped(self._passes, self._picture.texture, fit.colormap, self._target)


def shader_passes(pipeline: Pipeline, paths: list[Path]) -> None:
    ctx = pipeline.passes.ctx
    target = Surface(ctx).allocate(SIZE, "f1")
    pictures = {
        path.name: TexturePicture(pipeline.measurer, Surface(ctx).upload(load(path, "RGBA")))
        for path in paths
    }
    texture = pictures[paths[0].name].texture
    copy = ctx.program(
        vertex_shader=shader_source("fullscreen.vert"),
        fragment_shader=Path(__file__).with_name("passthrough.frag").read_text(),
    )
    triangle = ctx.vertex_array(copy, [])

    def pass_through() -> None:
        texture.use(0)
        target.framebuffer.use()
        triangle.render(vertices=3)

    def whole_frame(picture: TexturePicture) -> None:
        method = map_method_for(Observer.parse("deutan"), "machado2010")
        draw_mapped(pipeline.passes, picture.texture, method.fit(picture).colormap, target)

    cases: dict[str, Work] = {"pass-through": pass_through}
    for model in ("machado2009", "brettel1997"):
        colormap = Observer.parse("deutan", model=model).colormap()
        cases[f"simulation, {model}"] = partial(
            draw_mapped, pipeline.passes, texture, colormap, target
        )
    for name, picture in pictures.items():
        cases[f"machado2010 frame, {name}"] = partial(whole_frame, picture)

    for name, picture in pictures.items():
        cases[f"adaptive frame, {name}"] = BusiestFrame(pipeline, picture, target)

    print("Shader passes, against the pass-through")
    seconds = median_seconds(cases, ctx.finish)
    limit = seconds.pop("pass-through")
    report("pass-through", limit, 1)
    for name, taken in seconds.items():
        most = {"simulation,": 2, "machado2010": 4.5, "adaptive": 5}[name.split()[0]]
        report(name, taken, taken / limit, f"at most {most}x", taken / limit <= most)


def array_calls(paths: list[Path]) -> None:
    pixels = load(paths[0], "RGB")
    peer = daltonlens.Simulator_Machado2009()
    cases: dict[str, Work] = {
        "daltonlens": lambda: peer.simulate_cvd(pixels, daltonlens.Deficiency.DEUTAN, 1.0),
        "gl": lambda: cvdgl.simulate(pixels, backend="gl"),
        "cpu": lambda: cvdgl.simulate(pixels, backend="cpu"),
    }
    for path in paths:
        cases[path.name] = partial(
            cvdgl.recolor, load(path, "RGB"), method="adaptive", backend="gl"
        )
    print("An RGB array in and out, speed-up over daltonlens's simulation")
    theirs, on_gl, on_cpu, *stills = median_seconds(cases, lambda: None).values()
    report("daltonlens", theirs, 1)
    report("cvdgl.simulate", on_gl, theirs / on_gl, "at least 10x", theirs / on_gl >= 10)
    report('cvdgl.simulate, backend="cpu"', on_cpu, theirs / on_cpu)
    for path, taken in zip(paths, stills, strict=True):
        report(
            f"cvdgl.recolor, {path.name}", taken, theirs / taken, "at least 2x", theirs >= 2 * taken
        )


def main() -> None:
    """Pictures named on the command line are used in place of the samples."""
    paths = [Path(name) for name in sys.argv[1:]] or sorted(SAMPLES.glob("*.png"), reverse=True)
    pipeline = Pipeline(create_headless())
    print(pipeline.describe())
    shader_passes(pipeline, paths)
    array_calls(paths)


if __name__ == "__main__":
    main()
