import shutil
from contextlib import ExitStack, closing

import pytest

from cvdgl.errors import GraphicsError
from cvdgl.gpu import headless

from support.desktop import Desktop
from support.machine import require


@pytest.fixture(scope="session")
def on_gpu():
    """Runs a function of the headless pipeline on its thread."""
    try:
        headless.run(lambda pipeline: None)
    except GraphicsError as error:
        require(False, f"OpenGL ({error})")
    return headless.run


@pytest.fixture(params=["gl", "cpu"])
def backend(request):
    if request.param == "gl":
        request.getfixturevalue("on_gpu")
    return request.param


@pytest.fixture(scope="session")
def make_desktop():
    require(shutil.which("Xvfb") and shutil.which("xdotool"), "Xvfb and xdotool")
    with ExitStack() as cleanup:
        yield lambda *settings: cleanup.enter_context(closing(Desktop(*settings)))


@pytest.fixture(scope="session")
def desktop(make_desktop):
    return make_desktop()
