"""How far the shaders' tables are from the formulas, on every 8-bit colour.

`python benchmarks/tables.py` takes a few minutes.
"""

import numpy as np

from cvdgl.backend import apply_map
from cvdgl.color.maps import FormulaMap
from cvdgl.vision.deficiency import DICHROMACIES
from cvdgl.vision.models import MODELS
from cvdgl.vision.observer import Observer

EVERY_COLOR = np.indices((256,) * 3, np.uint8).reshape(3, 4096, 4096).transpose(1, 2, 0).copy()


def main() -> None:
    print("| Model | Mean error | Colours over 1 level off | Largest |\n|---|---|---|---|")
    for name, model in MODELS.items():
        if not isinstance(Observer.parse("deutan", 1, name).colormap(), FormulaMap):
            continue
        figures = []
        for kind in DICHROMACIES:
            for hypothesis in model.hypotheses(kind) or (None,):
                colormap = Observer.parse(kind, 1, name, hypothesis=hypothesis).colormap()
                table, exact = (apply_map(EVERY_COLOR, colormap, each) for each in ("gl", "cpu"))
                errors = np.abs(table.astype(np.int16) - exact)
                figures.append((errors.mean(), (errors.max(axis=2) > 1).mean(), errors.max()))
        mean, share, largest = np.max(figures, axis=0)  # the worst type and hypothesis
        print(f"| `{name}` | {mean:.2f} | {share:.3%} | {largest:.0f} |", flush=True)


if __name__ == "__main__":
    main()
