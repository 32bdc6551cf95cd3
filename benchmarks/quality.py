"""Scores recolorings on screens, desktops and pictures: `python benchmarks/quality.py --help`.

These are model figures, not a study with observers.
"""

import argparse
import itertools
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from desktop_scoring import score_desktops

import cvdgl
from cvdgl.color.pixels import Pixels
from cvdgl.enhance.method import FixedMethod, GlobalMethod
from cvdgl.enhance.methods import METHODS

import pictures
from os_filters import OS_FILTERS, filtered
from scoring import Scorer
from screen_palettes import HELD_OUT, TUNED_ON, Theme
from screen_scoring import Recolor, score_screens, without_layout
from screens import scenes

OBSERVERS = [*itertools.product(("protan", "deutan"), (1.0, 0.6)), ("tritan", 1.0)]
OURS = [name for name, method in METHODS.items() if issubclass(method, GlobalMethod)]
HARM = -0.02


def recoloring(name: str, kind: str, severity: float, *, follows: bool = False) -> Recolor:
    """If it `follows`, it takes its pictures as the frames of one sequence."""
    if name == "none":
        return np.copy
    if name in OS_FILTERS:
        return partial(filtered, name=name, kind=kind)
    if follows:
        return cvdgl.Recolorer(kind, severity, name)
    return partial(cvdgl.recolor, deficiency=kind, severity=severity, method=name)


def screen_rows(themes: Sequence[Theme], methods: Sequence[str]) -> Iterator[list[str]]:
    drawn = [list(scenes(theme)) for theme in themes]
    bare = [[without_layout(scene) for scene in row] for row in drawn]
    yield ["Observer", "Method", "Faded", "Separated", "Worse", "Flipped"]
    for (kind, severity), name in itertools.product(OBSERVERS, methods):
        is_fitted = name in OURS and not issubclass(METHODS[name], FixedMethod)
        recolor = recoloring(name, kind, severity)
        score = score_screens(drawn if is_fitted else bare, recolor, kind, severity)
        yield [f"{kind} {severity}", name, *(f"{share:.0%}" for share in score)]


def desktop_rows(themes: Sequence[Theme], methods: Sequence[str]) -> Iterator[list[str]]:
    yield ["Observer", "Method", "Parted", "Merged", "Greyed", "Discoloured", "Restless"]
    for (kind, severity), name in itertools.product(OBSERVERS, methods):
        begin = partial(recoloring, name, kind, severity, follows=True)
        score = score_desktops(themes, begin, kind, severity)
        yield [f"{kind} {severity}", name, *(f"{share:.0%}" for share in score)]


def picture_rows(chosen: Sequence[Pixels], methods: Sequence[str]) -> Iterator[list[str]]:
    scorers = [Scorer(picture) for picture in chosen]
    headings = ["Left alone", "Median recovered", "Worst", "Harmed", "Confused pairs", "Shift"]
    yield ["Observer", "Method", *headings]
    for (kind, severity), name in itertools.product(OBSERVERS, methods):
        if name == "none":
            continue
        recolor = recoloring(name, kind, severity)
        scores = [
            score(recolor(picture), kind, severity)
            for picture, score in zip(chosen, scorers, strict=True)
        ]
        recovered, before, after, shift = np.array(scores).T
        is_changed = shift > 0
        median = np.median(recovered[is_changed]) if is_changed.any() else 0
        yield [
            *(f"{kind} {severity}", name, f"{np.sum(~is_changed)}"),
            *(f"{median:.2f}", f"{recovered.min():.2f}"),
            f"{np.sum(recovered < HARM)}",
            f"{before.mean():.2%} to {after.mean():.2%}",
            f"{np.median(shift):.1f}",
        ]


def print_table(title: str, rows: Iterator[list[str]]) -> None:
    headings = next(rows)
    print(f"\n{title}\n\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def main() -> None:
    everything = ["none", *OURS, *OS_FILTERS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", nargs="*", type=Path, help="score these, and no screens")
    parser.add_argument("--method", action="append", choices=everything, help="default: all")
    parser.add_argument("--tuned-on", action="store_true", help="in place of the held-out inputs")
    asked = parser.parse_args()
    methods = asked.method or everything
    if asked.picture:
        chosen = [pictures.opaque(path) for path in asked.picture]
    else:
        themes = TUNED_ON if asked.tuned_on else HELD_OUT
        print_table(f"Screens in {len(themes)} themes", screen_rows(themes, methods))
        print_table(f"Desktops in {len(themes)} themes", desktop_rows(themes, methods))
        chosen = pictures.tuned_on() if asked.tuned_on else pictures.held_out()
    print_table(f"{len(chosen)} pictures", picture_rows(chosen, methods))


if __name__ == "__main__":
    main()
