"""The overlay in a program that draws on demand: a picture at rest is recolored like a still."""

import sys

import numpy as np
import pytest

import cvdgl
from cvdgl.enhance.method import GlobalMethod
from cvdgl.enhance.methods import METHODS

from support.clock import Clock
from support.oracle import largest_difference

if sys.platform == "darwin":
    pytest.skip("the test host needs more of OpenGL than macOS has", allow_module_level=True)

from support import host
from support.host import GL

FITTED = ["adaptive", "mass-spring", "machado2010"]
RED_GREEN = [(214, 39, 40), (44, 160, 44), (140, 86, 75), (255, 127, 14)]
BLUE_PURPLE = [(40, 90, 220), (150, 70, 210), (220, 110, 160), (40, 170, 170)]


def bars(share=0.0):
    """A chart whose colours lie this share of the way from one palette to the other."""
    picture = np.full((96, 128, 3), 255, np.uint8)
    colors = (1 - share) * np.array(RED_GREEN) + share * np.array(BLUE_PURPLE)
    for index, color in enumerate(colors):
        picture[10 + 12 * index : 90, 8 + 28 * index : 36 + 28 * index] = np.rint(color)
    return picture


class Program:
    def __init__(self, clock, **settings):
        self.clock = clock
        self.overlay = cvdgl.Overlay(mode="recolor", **settings)

    def draw(self, picture, after=1 / 60):
        self.clock.now += after
        texture = host.texture(np.dstack([picture / 255, np.ones(picture.shape[:2])]))
        result = host.read_texture(self.overlay.process_texture(texture))
        GL.glDeleteTextures([texture])
        return np.rint(255 * result[..., :3])

    def settle(self, picture, gap=1 / 60):
        frames = []
        while self.overlay.needs_redraw:
            frames.append(self.draw(picture, gap))
            assert len(frames) <= 50
        return frames

    def is_final(self, shown, picture):
        names = ("deficiency", "severity", "method", "strength", "exaggerate")
        settings = {name: getattr(self.overlay, name) for name in names}
        return largest_difference(shown, cvdgl.recolor(picture, backend="cpu", **settings)) <= 2


@pytest.fixture
def program(on_gpu, monkeypatch):
    with host.context():
        yield lambda **settings: Program(Clock(monkeypatch.setattr), **settings)
        assert GL.glGetError() == GL.GL_NO_ERROR


@pytest.mark.parametrize(
    "method", [name for name, each in METHODS.items() if issubclass(each, GlobalMethod)]
)
def test_a_draw_after_a_pause_is_complete(program, method):
    program = program(method=method)
    for step in range(8):
        program.draw(bars(step / 40))
    for share in (1, 0.9, 0):
        assert program.is_final(program.draw(bars(share), after=0.6), bars(share))
        assert not program.overlay.needs_redraw


@pytest.mark.parametrize("method", FITTED)
def test_reset_completes_the_next_draw_without_a_pause(program, method):
    program = program(method=method)
    program.draw(bars(0))
    program.overlay.reset()
    assert program.overlay.needs_redraw
    assert program.is_final(program.draw(bars(1)), bars(1))
    assert not program.overlay.needs_redraw


@pytest.mark.parametrize("gap", [0, 1 / 60, 0.2])
@pytest.mark.parametrize("method", FITTED)
def test_a_drag_ends_like_a_still_and_stays_so(program, method, gap):
    program = program(method=method)
    program.draw(bars(0))
    for share in np.linspace(0.1, 1, 10):
        program.draw(bars(share), gap)
        assert program.overlay.needs_redraw
    last = program.settle(bars(1), gap)[-1]
    assert program.is_final(last, bars(1))
    for _ in range(30):
        assert np.array_equal(program.draw(bars(1), gap), last)
        assert not program.overlay.needs_redraw


def test_the_end_of_a_drag_is_faded_in(program):
    program = program()
    frames = [program.draw(bars(share)) for share in np.linspace(0, 1, 60)][-1:]
    frames += program.settle(bars(1))
    way = largest_difference(frames[0], frames[-1])
    assert way > 30
    assert np.abs(np.diff(frames, axis=0)).max() < way / 8


@pytest.mark.parametrize("gaps", [[1 / 60], [0.2], [0.4, 0.7, 0.3]], ids=str)
def test_frames_glide_in_a_slow_program_as_in_a_fast_one(program, gaps):
    program, shown = program(), []
    for frame in range(30):
        picture = bars(frame / 100)
        picture[:8, :32] = RED_GREEN[0]
        shown.append(program.draw(picture, gaps[(frame - 1) % len(gaps)])[0, 0])
    assert np.abs(np.diff(shown, axis=0)).max() <= 1


def test_an_unchanged_scene_is_not_searched_again(program, monkeypatch):
    program = program()
    first = program.draw(bars())
    monkeypatch.delattr("cvdgl.enhance.adaptive.method.Objective")
    for gap in (5, 0.01, 60, *[0.01] * 50):
        assert np.array_equal(program.draw(bars(), gap), first)
    assert not program.overlay.needs_redraw


@pytest.mark.parametrize("method", FITTED)
def test_a_change_in_the_very_last_frame_of_a_run_is_noticed(program, method):
    """That frame is recolored by the measurements of the one before."""
    program = program(method=method)
    for share in [0] * 10 + [1]:
        program.draw(bars(share))
    assert program.is_final(program.settle(bars(1))[-1], bars(1))


@pytest.mark.parametrize("gap", [1 / 60, 1])
@pytest.mark.parametrize("method", FITTED)
def test_new_settings_settle(program, method, gap):
    program = program(method=method)
    program.draw(bars())
    changes = {"severity": 0.7, "strength": 0.6, "deficiency": "protan", "exaggerate": True}
    for name, value in changes.items():
        setattr(program.overlay, name, value)
        frames = program.settle(bars(), gap)
        assert program.is_final(frames[-1], bars())
        assert len(frames) == 1 or (gap < 1 and name in ("severity", "strength"))


def test_a_simulation_needs_one_draw_for_a_new_setting(program):
    program = program()
    assert not program.overlay.needs_redraw
    program.draw(bars(0))
    program.draw(bars(1))
    program.overlay.mode = "simulate"
    assert len(program.settle(bars(1))) == 1


def test_noise_does_not_keep_a_program_redrawing(program):
    program, random = program(), np.random.default_rng(0)
    for frame in range(200):
        program.draw(bars() - random.integers(0, 3, (96, 128, 3), np.uint8))
        if frame and not program.overlay.needs_redraw:
            break
    assert frame < 199


def test_needs_redraw_can_be_read_with_no_context(on_gpu, monkeypatch):
    with host.context() as context:
        program = Program(Clock(monkeypatch.setattr))
        for _ in range(10):
            program.draw(bars())
        for wanted in (True, False):  # at first it cannot tell
            host.make_current(None)
            assert program.overlay.needs_redraw == wanted
            host.make_current(context)
            program.draw(bars())
