"""The commands that turn image files into image files."""

import click

from cvdgl.cli import options

_inputs = click.argument("inputs", nargs=-1, required=True, metavar="IN...")
_output = click.option(
    "-o",
    "--output",
    required=True,
    metavar="OUT",
    help="The file to write; for several inputs, the folder.",
)


@click.command()
@_inputs
@_output
@options.deficiency
@options.severity
@options.model
@options.display
@options.backend
def simulate(
    inputs: tuple[str, ...],
    output: str,
    deficiency: str,
    severity: float,
    model: str,
    display: str,
    backend: str,
) -> None:
    """Write pictures as someone with a deficiency sees them.

    IN is an image file, or a live source as for `cvdgl view`, of which one shot is taken.
    """
    from cvdgl.backend import apply_map, parse_backend
    from cvdgl.cli.batch import convert_files
    from cvdgl.vision.observer import Observer

    colormap = Observer.parse(deficiency, severity, model, display).colormap()
    backend = parse_backend(backend)
    convert_files(inputs, output, lambda pixels: apply_map(pixels, colormap, backend))


@click.command()
@_inputs
@_output
@options.deficiency
@options.severity
@options.method
@options.strength
@options.exaggerate
@options.backend
def recolor(
    inputs: tuple[str, ...],
    output: str,
    deficiency: str,
    severity: float,
    method: str | None,
    strength: float,
    exaggerate: bool,
    backend: str,
) -> None:
    """Write pictures with their lost contrast given back."""
    from cvdgl.backend import fit_and_apply, parse_backend
    from cvdgl.cli.batch import convert_files
    from cvdgl.enhance.methods import method_for
    from cvdgl.vision.observer import Observer

    recoloring = method_for(Observer.parse(deficiency, severity), method, exaggerate, strength)
    backend = parse_backend(backend)
    convert_files(
        inputs, output, lambda pixels: fit_and_apply(pixels, recoloring, None, backend)[0]
    )


@click.command()
@click.argument("source", metavar="IN")
@click.option("-o", "--output", required=True, metavar="OUT", help="The file to write.")
@options.deficiency
@options.severity
@options.model
@options.display
@options.method
@options.strength
@options.exaggerate
@options.backend
def compare(
    source: str,
    output: str,
    deficiency: str,
    severity: float,
    model: str,
    display: str,
    method: str | None,
    strength: float,
    exaggerate: bool,
    backend: str,
) -> None:
    """Write a labelled sheet: original, simulated, recolored."""
    from cvdgl.backend import parse_backend
    from cvdgl.cli.batch import convert_files
    from cvdgl.comparison import comparison_sheet
    from cvdgl.enhance.methods import method_if_possible
    from cvdgl.vision.observer import Observer

    observer = Observer.parse(deficiency, severity, model, display)
    recoloring = method_if_possible(observer, method, exaggerate, strength)
    backend = parse_backend(backend)
    convert_files(
        [source], output, lambda pixels: comparison_sheet([pixels], observer, recoloring, backend)
    )
