"""Recolors a red-green animation for a deuteranope, with colours that stay steady."""

import numpy as np
from PIL import Image

import cvdgl

RED, GREEN = np.array([0.85, 0.25, 0.2]), np.array([0.2, 0.6, 0.25])
radius = np.hypot(*(np.indices((240, 240)) - 120))

recolorer = cvdgl.Recolorer("deutan")
frames = []
for phase in np.linspace(0, 2 * np.pi, 24, endpoint=False):
    wave = (1 + np.sin(radius / 8 - phase))[..., None] / 2
    frame = np.rint(255 * (wave * RED + (1 - wave) * GREEN)).astype(np.uint8)
    frames.append(Image.fromarray(np.hstack([frame, recolorer(frame)])))

frames[0].save("waves.gif", save_all=True, append_images=frames[1:], duration=50, loop=0)
