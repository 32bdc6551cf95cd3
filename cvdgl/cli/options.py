"""Options that several commands share. The library checks their values."""

from collections.abc import Callable
from typing import Any

import click

from cvdgl.cli import saved_defaults


def _type(choices: str) -> Callable[[Any], Any]:
    return click.option(
        "-t",
        "--type",
        "deficiency",
        default=lambda: saved_defaults.for_this_run().deficiency,
        metavar="TYPE",
        help=f"{choices} Default: your saved one, or deutan.",
    )


def is_all(deficiency: str) -> bool:
    return deficiency.strip().lower() == "all"


deficiency = _type("protan, deutan, tritan or achromat.")
deficiency_or_all = _type("protan, deutan, tritan, achromat, or all.")
severity = click.option(
    "-s",
    "--severity",
    type=float,
    default=lambda: saved_defaults.for_this_run().severity,
    metavar="0..1",
    help="From 0 (normal vision) to 1. Default: your saved one, or 1.",
)
model_name = click.option(
    "--model",
    default="auto",
    metavar="NAME",
    help="auto (default: Brettel for tritan, otherwise Machado), machado2009, brettel1997, "
    "vienot1999, meyer1988, capilla2004-svf; or one that tints greys: yang2008, "
    "capilla2004-ingling, capilla2004-guth, capilla2004-boynton, capilla2004-devalois, "
    "capilla2004-atd95.",
)
_hypothesis = click.option(
    "--hypothesis",
    metavar="NAME",
    help="What a dichromat lacks. For capilla2004: nulling or substitution. For machado2009: "
    "published, or the rejected empty-cones, replacement or area-ratio.",
)
_display = click.option(
    "--display",
    default="crt",
    metavar="NAME|CSV",
    help="Display spectra for machado2009 and yang2008: crt (default), lcd, or a CSV file.",
)


def model(command: Any) -> Any:
    """With its own options."""
    return model_name(_hypothesis(_display(command)))


method = click.option(
    "--method",
    metavar="NAME",
    help="Recoloring method: adaptive (default), steady, machado2010, yoshi2 (slow), mass-spring, "
    "fidaner, or kotera (tints greys).",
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
