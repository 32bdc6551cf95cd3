"""What every window is made of: GLFW, Dear ImGui, the look, and the main loop."""

import os

# pyGLFW loads its Wayland build only where XDG_SESSION_TYPE asks, which not every desktop sets.
if os.environ.get("WAYLAND_DISPLAY") and not os.environ.get("DISPLAY"):
    os.environ.setdefault("PYGLFW_LIBRARY_VARIANT", "wayland")
