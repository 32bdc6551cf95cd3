"""Writes one figure as four kinds of colour vision see it, side by side."""

import numpy as np
from PIL import Image

import cvdgl

hue, value = np.meshgrid(np.linspace(0, 255, 256), np.linspace(255, 90, 160))
channels = np.dstack([hue, np.full_like(hue, 210), value]).astype(np.uint8)
figure = Image.frombytes("HSV", (256, 160), channels.tobytes()).convert("RGB")

views = [figure, *(cvdgl.simulate(figure, kind) for kind in ("protan", "deutan", "tritan"))]
Image.fromarray(np.hstack([np.asarray(view) for view in views])).save("views.png")
