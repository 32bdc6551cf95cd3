"""Charts as Matplotlib draws them, whose colours are known."""

import io

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

TAB10 = "#1f77b4 #ff7f0e #2ca02c #d62728 #9467bd #8c564b #e377c2 #7f7f7f #bcbd22 #17becf".split()  # noqa: SIM905
OKABE_ITO = "#e69f00 #56b4e9 #009e73 #f0e442 #0072b2 #d55e00 #cc79a7 #000000".split()  # noqa: SIM905


def chart(colors, style="lines", size=(6.4, 4.8), dpi=100, **options):
    figure, random = Figure(size, dpi), np.random.default_rng(0)
    axes, x = figure.subplots(), np.linspace(0, 10, 200)
    for index, color in enumerate(colors):
        settings = {"color": color, "label": f"Series {index}", **options}
        if style == "lines":
            axes.plot(x, np.sin(x + index) + 0.2 * index, **settings)
        elif style == "bars":
            axes.bar(np.arange(4) * (len(colors) + 1) + index, random.random(4) + 0.2, **settings)
        else:
            axes.scatter(*random.normal(index / 2, 1, (2, 60)), **settings)
    axes.set(title="A chart", xlabel="Time (s)")
    axes.legend()
    return figure


def rendered(figure, file_format="png", **options):
    png, other = io.BytesIO(), io.BytesIO()
    figure.savefig(png, format="png")
    Image.open(png).convert("RGB").save(other, file_format, **options)
    return np.asarray(Image.open(other))
