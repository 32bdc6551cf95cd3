"""Options that several commands share. The library checks their values."""

from collections.abc import Callable
from typing import Any

import click


def _type(choices: str) -> Callable[[Any], Any]:
    return click.option(
        "-t", "--type", "deficiency", default="deutan", metavar="TYPE", help=choices
    )


def is_all(deficiency: str) -> bool:
    return deficiency.strip().lower() == "all"


deficiency = _type("protan, deutan (default), tritan or achromat.")
deficiency_or_all = _type("protan, deutan (default), tritan, achromat, or all.")
severity = click.option(
    "-s",
    "--severity",
    type=float,
    default=1.0,
    metavar="0..1",
    help="From 0 (normal vision) to 1 (default).",
)
model = click.option(
    "--model",
    default="auto",
    metavar="NAME",
    help="machado2009, brettel1997, or auto (default): Brettel for tritan, otherwise Machado.",
)
display = click.option(
    "--display",
    default="crt",
    metavar="NAME|CSV",
    help="Display spectra for machado2009: crt (default), lcd, or a CSV file.",
)
method = click.option(
    "--method", metavar="NAME", help="Recoloring method: adaptive (default) or machado2010."
)
exaggerate = click.option("--exaggerate", is_flag=True, help="Give more contrast than was lost.")
strength = click.option(
    "--strength",
    type=float,
    default=1.0,
    metavar="0..1",
    help="How much of the recoloring to apply: from 0 to 1 (default).",
)
backend = click.option(
    "--backend",
    default="auto",
    metavar="NAME",
    help="gl, cpu, or auto (default): OpenGL where it is available.",
)
