"""Scores each method that maps a colour to a colour: `python benchmarks/quality.py [PICTURE...]`.

With no pictures it uses those of pictures.py. These are model figures, not a study with observers.
"""

import itertools
import sys
from pathlib import Path

import numpy as np

import cvdgl
from cvdgl.color.pixels import Pixels
from cvdgl.enhance.method import MapMethod
from cvdgl.enhance.methods import METHODS

from pictures import held_out, opaque, tuned_on
from scoring import Score, Scorer

OBSERVERS = list(itertools.product(("protan", "deutan", "tritan"), (1.0, 0.6)))
SCORED = [name for name, method in METHODS.items() if issubclass(method, MapMethod)]
HARM = -0.02
HEADINGS = (
    *("Observer", "Method", "Median recovered", "Worst", "Harmed"),
    *("Confused pairs", "Largest rise", "Median shift"),
)


def summary(scores: list[Score]) -> list[str]:
    recovered, before, after, shift = np.array(scores).T
    return [
        f"{np.median(recovered):.2f}",
        f"{recovered.min():.2f}",
        f"{np.sum(recovered < HARM)}",
        f"{before.mean():.2%} to {after.mean():.2%}",
        f"{100 * max(0, np.max(after - before)):.1f}",
        f"{np.median(shift):.1f}",
    ]


def table(title: str, pictures: list[Pixels]) -> None:
    print(f"\n{len(pictures)} {title}\n\n| {' | '.join(HEADINGS)} |\n{'|---' * len(HEADINGS)}|")
    scorers = [Scorer(picture) for picture in pictures]
    for (kind, severity), method in itertools.product(OBSERVERS, SCORED):
        scores = [
            score(cvdgl.recolor(picture, kind, severity, method), kind, severity)
            for picture, score in zip(pictures, scorers, strict=True)
        ]
        print(f"| {kind} {severity} | {method} | {' | '.join(summary(scores))} |", flush=True)


def main() -> None:
    if paths := sys.argv[1:]:
        table("pictures", [opaque(Path(path)) for path in paths])
    else:
        table("pictures that were held out", held_out())
        table("pictures that were tuned on", tuned_on())


if __name__ == "__main__":
    main()
