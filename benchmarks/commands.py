"""Whole commands, each a process of its own."""

import shutil
import sys
from functools import partial
from pathlib import Path

from PIL import Image

from cvdgl.color.pixels import Pixels

from timing import CVDGL, Case, measured


def start_ups() -> dict[str, Case]:
    return {
        "import numpy": partial(measured, sys.executable, "-c", "import numpy"),
        "import cvdgl": partial(measured, sys.executable, "-c", "import cvdgl"),
        "cvdgl --help": partial(measured, *CVDGL, "--help"),
    }


def on_files(photo: Pixels, chart: Pixels, folder: Path) -> dict[str, Case]:
    Image.fromarray(photo).save(a := folder / "photo.png")
    Image.fromarray(chart).save(c := folder / "chart.png")
    b = folder / "out.png"
    cases: dict[str, Case] = {
        "cvdgl simulate": partial(measured, *CVDGL, "simulate", a, "-o", b),
        "cvdgl recolor": partial(measured, *CVDGL, "recolor", a, "-o", b),
        "cvdgl simulate, chart": partial(measured, *CVDGL, "simulate", c, "-o", b),
        "cvdgl check, chart": partial(measured, *CVDGL, "check", c, status=1),
    }
    if peer := shutil.which("daltonlens-python", path=Path(sys.executable).parent):
        for name, source in (("daltonlens-python", a), ("daltonlens-python, chart", c)):
            cases[name] = partial(measured, peer, source, b, "-d", "deutan", "-m", "machado")
    return cases
