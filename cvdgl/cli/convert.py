"""The commands that turn files into files."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from cvdgl.cli import options

if TYPE_CHECKING:
    from cvdgl.vision.observer import Observer

_INPUTS = """IN is an image, an animation, a PDF or SVG file, a video, a folder of them, - for
standard input, or a live source as for `cvdgl view`, of which one shot is taken."""


def _file_options(command: Callable[..., None]) -> click.Command:
    for option in (
        options.backend,
        click.option("--overwrite", is_flag=True, help="Let an output replace an input."),
        click.option(
            "--format",
            "ending",
            metavar="EXT",
            help="The format, such as png, where OUT does not name one. Default: the input's.",
        ),
        options.severity,
        options.deficiency_or_all,
        click.option(
            "-o",
            "--output",
            metavar="OUT",
            help="A file, a folder, or - for standard output. Default: a new name beside IN.",
        ),
        click.argument("inputs", nargs=-1, required=True, metavar="IN..."),
    ):
        command = option(command)
    return click.command(help=f"{command.__doc__}\n\n{_INPUTS}")(command)


def _observers(deficiency: str, *settings: Any) -> list["Observer"]:
    from cvdgl.vision.deficiency import Deficiency
    from cvdgl.vision.observer import Observer

    kinds = list(Deficiency) if options.is_all(deficiency) else [deficiency]
    return [Observer.parse(kind, *settings) for kind in kinds]


@_file_options
@options.model
@options.display
def simulate(
    deficiency: str, severity: float, model: str, display: str, backend: str, **where: Any
) -> None:
    """Write pictures as someone with a deficiency sees them."""
    from cvdgl.backend import apply_map, parse_backend
    from cvdgl.cli.batch import Variant, convert_files
    from cvdgl.rendition import Rendition

    def variant(observer: "Observer") -> Variant:
        change = partial(apply_map, colormap=observer.colormap(), backend=parse_backend(backend))
        return Variant(Rendition(None, observer).name_suffix, lambda _: change)

    convert_files([*map(variant, _observers(deficiency, severity, model, display))], **where)


@_file_options
@options.method
@options.strength
@options.exaggerate
def recolor(
    deficiency: str,
    severity: float,
    method: str | None,
    strength: float,
    exaggerate: bool,
    backend: str,
    **where: Any,
) -> None:
    """Write pictures with their lost contrast given back."""
    from cvdgl.backend import file_recoloring, parse_backend
    from cvdgl.cli.batch import Variant, convert_files
    from cvdgl.enhance.methods import method_for, method_if_possible
    from cvdgl.rendition import Rendition

    choose = method_if_possible if options.is_all(deficiency) else method_for
    methods = [
        choose(each, method, exaggerate, strength) for each in _observers(deficiency, severity)
    ]
    variants = [
        Variant(Rendition(each).name_suffix, partial(file_recoloring, each, parse_backend(backend)))
        for each in methods
        if each
    ]
    convert_files(variants, **where)


@_file_options
@options.model
@options.display
@options.method
@options.strength
@options.exaggerate
def compare(
    deficiency: str,
    severity: float,
    model: str,
    display: str,
    method: str | None,
    strength: float,
    exaggerate: bool,
    backend: str,
    **where: Any,
) -> None:
    """Write a labelled sheet: original, simulated, recolored."""
    from cvdgl.backend import parse_backend
    from cvdgl.cli.batch import Variant, convert_files
    from cvdgl.comparison import Comparer
    from cvdgl.enhance.methods import method_if_possible

    subjects = [
        (observer, method_if_possible(observer, method, exaggerate, strength))
        for observer in _observers(deficiency, severity, model, display)
    ]
    begin = partial(Comparer, subjects, parse_backend(backend))
    convert_files([Variant("-compared", begin, adds_lettering=True)], **where)
