"""The commands that open the viewer."""

import itertools
from pathlib import Path

import click

from cvdgl.cli import options
from cvdgl.errors import GraphicsError
from cvdgl.resources import SAMPLES


@click.command()
@click.argument("source", required=False, type=Path)
@options.deficiency
@options.severity
@options.model
@options.display
@click.option("--recolor", is_flag=True, help="Start with recoloring on.")
@options.method
@options.exaggerate
@click.option(
    "--layout", default="side", metavar="NAME", help="single, side (default), wipe or grid."
)
def view(
    source: Path | None,
    deficiency: str,
    severity: float,
    model: str,
    display: str,
    recolor: bool,
    method: str | None,
    exaggerate: bool,
    layout: str,
) -> None:
    """Open an image or a folder in the viewer.

    With no SOURCE, it opens the samples. Press H in the window for the keys.
    """
    from cvdgl.enhance.methods import parse_method
    from cvdgl.errors import choose
    from cvdgl.viewer.app import run_viewer
    from cvdgl.viewer.settings import Layout, Settings
    from cvdgl.vision.observer import Observer

    settings = Settings(
        Observer.parse(deficiency, severity, model, display),
        recolor=recolor,
        method_name=parse_method(method),
        exaggerate=exaggerate,
        layout=Layout(choose("layout", layout, list(Layout))),
    )
    try:
        run_viewer(source or SAMPLES, settings)
    except GraphicsError as error:
        raise GraphicsError(f"{error}; `cvdgl compare` needs no window") from error


@click.command()
@options.deficiency
@options.severity
def demo(deficiency: str, severity: float) -> None:
    """Open the samples; with no display, write a sheet of them."""
    from cvdgl.comparison import comparison_sheet
    from cvdgl.enhance.methods import method_if_possible
    from cvdgl.media import files
    from cvdgl.viewer.app import run_viewer
    from cvdgl.viewer.settings import Settings
    from cvdgl.vision.observer import Observer

    observer = Observer.parse(deficiency, severity)
    try:
        run_viewer(SAMPLES, Settings(observer))
    except GraphicsError as error:
        samples = [files.read_image(path).pixels for path in files.images_in(SAMPLES)]
        method = method_if_possible(observer, None, exaggerate=False)
        target = _unused_name()
        files.write_image(target, comparison_sheet(samples, observer, method, "auto"))
        click.echo(f"The viewer did not start: {error}.\nWrote a comparison sheet to {target}")


def _unused_name() -> Path:
    endings = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
    names = (Path.cwd() / f"cvdgl-demo{ending}.png" for ending in endings)
    return next(name for name in names if not name.exists())
