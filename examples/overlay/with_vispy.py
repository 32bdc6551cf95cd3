"""A turning red-green surface in VisPy. Press S to simulate, R to recolor, O for the original."""

import numpy as np
from vispy import app, scene

import cvdgl

canvas = scene.SceneCanvas("VisPy - cvdgl", (640, 480), keys="interactive", app="glfw", show=True)
view = canvas.central_widget.add_view()
view.camera = scene.TurntableCamera(elevation=35, scale_factor=7)

axis = np.linspace(-3, 3, 80)
height = np.sin(2 * axis)[:, None] * np.cos(2 * axis)
share = (height.reshape(-1, 1) + 1) / 2
surface = scene.SurfacePlot(axis, axis, 0.5 * height, parent=view.scene, shading=None)
surface.mesh_data.set_vertex_colors(share * (0.9, 0.3, 0.2, 1) + (1 - share) * (0.3, 0.65, 0.2, 1))
surface.mesh_data_changed()

overlay = cvdgl.Overlay("deutan", mode="recolor")


def filter_frame(_: object) -> None:
    canvas.context.flush_commands()  # VisPy queues its drawing
    overlay.apply()


def choose(event: app.KeyEvent) -> None:
    if event.text in ("s", "r", "o"):
        overlay.mode = "recolor" if event.text == "r" else "simulate"
        overlay.severity = 0 if event.text == "o" else 1


canvas.events.draw.connect(filter_frame, position="last")
canvas.events.key_press.connect(choose)
timer = app.Timer(1 / 60, lambda _: view.camera.orbit(0.4, 0), start=True, app=canvas.app)
canvas.app.run()
