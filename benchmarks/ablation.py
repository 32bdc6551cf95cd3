"""Switches off each cost of `adaptive` in turn, to show what it earns, on the tuning inputs.

Usage: `python benchmarks/ablation.py [TYPE]`. These are model figures, at severity 1.
"""

import sys
from collections.abc import Iterator
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
from desktop_scoring import Judge, score_desktops
from desktops import Desktop, desktops, window
from matplotlib import colormaps
from quality import print_table
from skimage.color import deltaE_ciede2000

import cvdgl
from cvdgl.enhance.adaptive import costs
from cvdgl.enhance.adaptive.objective import Smoothness

import pictures
from scoring import Array, Scorer, seen
from screen_palettes import TUNED_ON
from screen_scoring import score_screens
from screens import scenes

COSTS = (
    *(costs.Legibility, costs.Skin, costs.ClearPairs, costs.Fidelity, costs.Lightness),
    *(costs.Alarms, costs.Separation, costs.Spread, costs.Holding),
    *(costs.Consistency, costs.Contrast, Smoothness),
)
WEIGHTS = ("WEIGHT", "RGB_WEIGHT", "HARM_WEIGHT")
THEMES = TUNED_ON[::3]
RAMPS = [
    colormaps[name](np.linspace(0, 1, 256), bytes=True)[None, :, :3].repeat(64, axis=0)
    for name in ("jet", "RdYlGn", "hsv", "turbo")
]


def measures(kind: str) -> dict[str, str]:
    recolor, judge = partial(cvdgl.recolor, deficiency=kind), Judge(kind, 1)

    def views(each: Desktop) -> tuple[Array, Array, Array]:
        return judge.views(each, recolor(each.pixels))

    on_screens = score_screens([list(scenes(theme)) for theme in THEMES], recolor, kind, 1)
    on_desktops = score_desktops(THEMES, partial(cvdgl.Recolorer, kind), kind, 1)
    shares = on_screens._asdict() | on_desktops._asdict()
    normal, before, after = np.concatenate([views(each) for each in desktops(THEMES)], axis=1)
    is_blue = (normal[:, 2] < -30) & (normal[:, 1] < 25)
    buttons = [window(theme) for theme in THEMES]
    ends = [
        aided[[plain[:, 1].argmax(), plain[:, 1].argmin()]]
        for plain, _, aided in map(views, buttons)
    ]
    old, new = np.array([[seen(x[0], kind, 1) for x in (r, recolor(r))] for r in RAMPS]).swapaxes(
        0, 1
    )
    maps = pictures.heat_maps()
    figures = {
        "blues move": deltaE_ciede2000(before[is_blue], after[is_blue]).mean(),
        "red from green": np.mean([deltaE_ciede2000(*pair) for pair in ends]),
        "least L* kept": (new[..., 0] / old[..., 0]).min(),
        "step in a ramp": np.linalg.norm(np.diff(new, axis=1), axis=2).max(),
        "recovered": np.median([Scorer(each)(recolor(each), kind, 1).recovered for each in maps]),
    }
    return {name: f"{share:.0%}" for name, share in shares.items()} | {
        name: f"{figure:.2f}" for name, figure in figures.items()
    }


def rows(kind: str) -> Iterator[list[str]]:
    with_all = measures(kind)
    yield ["Without", *with_all]
    yield ["nothing", *with_all.values()]
    for cost in COSTS:
        zeros: dict[str, Any] = {name: 0.0 for name in WEIGHTS if name in vars(cost)}
        with patch.multiple(cost, **zeros):
            yield [cost.__name__, *measures(kind).values()]


if __name__ == "__main__":
    kind = sys.argv[1] if len(sys.argv) > 1 else "deutan"
    print_table(f"The costs of adaptive, for {kind}", rows(kind))
