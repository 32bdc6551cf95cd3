"""What the tests need of the machine, and running the product in another process."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PUBLIC_IMAGES = ROOT.parent / "shared" / "images"
NO_GL = {"__EGL_VENDOR_LIBRARY_FILENAMES": "/nonexistent.json"}  # leaves libEGL without a driver

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def require(condition, what):
    if not condition:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}: see tests/run.py")


def environment(**variables):
    """This one's, but never with the developer's own desktop."""
    desktop = ("DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE")
    return {key: value for key, value in os.environ.items() if key not in desktop} | variables


def run(*command, cwd=None, env=None, timeout=300):
    return subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env=environment(**(env or {})),
        capture_output=True,
        text=True,
        timeout=timeout,
    )


def run_cvdgl(*arguments, **options):
    return run(sys.executable, "-m", "cvdgl", *arguments, **options)


def run_script(folder, source, **options):
    script = folder / "script.py"
    script.write_text(source)
    result = run(sys.executable, script, cwd=folder, timeout=120, **options)
    assert result.returncode == 0, result.stderr
    return result
