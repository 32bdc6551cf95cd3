"""Matching input files to output files, and working through them."""

import logging
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path

import click

from cvdgl.color.pixels import Pixels
from cvdgl.errors import InputError, reason
from cvdgl.media import files
from cvdgl.media.live.names import is_live_name

_log = logging.getLogger("cvdgl")


def convert_files(inputs: Sequence[str], output: str, change: Callable[[Pixels], Pixels]) -> None:
    """A bad file is reported and the rest are done; the command then exits with 2."""
    failed = False
    for source, target in zip(inputs, _targets(inputs, output), strict=True):
        try:
            still = _read(source)
            files.write_image(target, change(still.pixels), still.dpi)
        except InputError as error:
            _log.error("%s", error)
            failed = True
        else:
            if still.caveat:
                _log.warning("%s: %s", source, still.caveat)
    if failed:
        raise click.exceptions.Exit(2)


def _read(source: str) -> files.Still:
    if not is_live_name(source):
        return files.read_image(Path(source))
    from cvdgl.media.live.shot import take_shot

    return take_shot(source)


def _output_name(source: str) -> str:
    if is_live_name(source):
        return re.sub(r"\W+", "-", source) + ".png"
    path = Path(source)
    return path.name if files.is_image_name(path) else f"{path.name}.png"


def _targets(sources: Sequence[str], output: str) -> list[Path]:
    """Checked as a whole before anything is written."""
    destination = Path(output)
    names_folder = output.endswith(("/", os.sep)) or os.path.isdir(output)
    if len(sources) == 1 and not names_folder:
        files.output_format(destination)
        _refuse_overwriting(sources, [destination])
        return [destination]
    if not names_folder and files.is_image_name(destination):
        raise InputError(f"{len(sources)} inputs need a folder to go to, not the file {output}")

    targets = [destination / _output_name(source) for source in sources]
    claimed: dict[str, Path] = {}
    for source, target in zip(map(Path, sources), targets, strict=True):
        # Windows and macOS do not tell names apart by case.
        if (rival := claimed.setdefault(target.name.casefold(), source)) != source:
            raise InputError(f"{rival} and {source} would both be written to {target}")
    _refuse_overwriting(sources, targets)
    try:
        destination.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {output}: {reason(error)}") from error
    return targets


def _refuse_overwriting(sources: Sequence[str], targets: list[Path]) -> None:
    inputs = {files.identity(Path(source)) for source in sources} - {None}
    for target in targets:
        if files.identity(target) in inputs:
            raise InputError(f"{target} is an input and would be lost: choose another output")
