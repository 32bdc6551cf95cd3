"""Matching input files to output files, and working through them."""

import logging
import os
from collections.abc import Callable, Sequence
from pathlib import Path

import click

from cvdgl.color.pixels import Pixels
from cvdgl.errors import InputError, reason
from cvdgl.media import files

_log = logging.getLogger("cvdgl")


def convert_files(
    inputs: Sequence[str | Path], output: str, change: Callable[[Pixels], Pixels]
) -> None:
    """A bad file is reported and the rest are done; the command then exits with 2."""
    sources = [Path(name) for name in inputs]
    failed = False
    for source, target in zip(sources, _targets(sources, output), strict=True):
        try:
            still = files.read_image(source)
            files.write_image(target, change(still.pixels), still.dpi)
        except InputError as error:
            _log.error("%s", error)
            failed = True
        else:
            if still.caveat:
                _log.warning("%s: %s", source, still.caveat)
    if failed:
        raise click.exceptions.Exit(2)


def _targets(sources: list[Path], output: str) -> list[Path]:
    """Checked as a whole before anything is written."""
    destination = Path(output)
    names_folder = output.endswith(("/", os.sep)) or os.path.isdir(output)
    if len(sources) == 1 and not names_folder:
        files.output_format(destination)
        _refuse_overwriting(sources, [destination])
        return [destination]
    if not names_folder and files.is_image_name(destination):
        raise InputError(f"{len(sources)} inputs need a folder to go to, not the file {output}")

    targets = [
        destination / (source.name if files.is_image_name(source) else f"{source.name}.png")
        for source in sources
    ]
    claimed: dict[str, Path] = {}
    for source, target in zip(sources, targets, strict=True):
        # Windows and macOS do not tell names apart by case.
        if (rival := claimed.setdefault(target.name.casefold(), source)) != source:
            raise InputError(f"{rival} and {source} would both be written to {target}")
    _refuse_overwriting(sources, targets)
    try:
        destination.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {output}: {reason(error)}") from error
    return targets


def _refuse_overwriting(sources: list[Path], targets: list[Path]) -> None:
    inputs = {files.identity(source) for source in sources} - {None}
    for target in targets:
        if files.identity(target) in inputs:
            raise InputError(f"{target} is an input and would be lost: choose another output")
