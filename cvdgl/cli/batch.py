"""Working through the inputs of a command."""

import itertools
import logging
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from cvdgl.cli.outputs import PIPE, Input, Outputs, expand
from cvdgl.cli.progress import Progress
from cvdgl.color.pixels import Pixels
from cvdgl.errors import InputError, reason
from cvdgl.media.reading import open_media
from cvdgl.media.still import Kind, Media, named_failures
from cvdgl.media.writing import write_changed

_log = logging.getLogger("cvdgl")


@dataclass(frozen=True)
class Variant:
    """One way to write each input."""

    suffix: str
    begin: Callable[[bool], Callable[[Pixels], Pixels]]
    """Gives the change for one file, told whether its pictures are the frames of a sequence."""
    adds_lettering: bool = False


def convert_files(
    variants: Sequence[Variant],
    inputs: Sequence[str],
    output: str | None,
    ending: str | None,
    overwrite: bool,
) -> None:
    """A bad file is reported and the rest are done; the command then exits with 2."""
    sources = expand(inputs)
    outputs = Outputs(sources, output, ending, len(variants), overwrite)
    if outputs.is_pipe and sys.stdout.isatty():
        raise InputError(
            "a picture cannot be written to the terminal: redirect it, or give -o a name"
        )
    progress, failed = Progress(len(sources) * len(variants)), False
    with closing(_Batch(outputs, progress)) as batch:
        for index, source in enumerate(sources):
            try:
                batch.convert(source, variants, index * len(variants))
            except InputError as error:
                progress.clear()
                _log.error("%s", error)
                failed = True
    if failed:
        raise click.exceptions.Exit(2)


class _Batch:
    def __init__(self, outputs: Outputs, progress: Progress) -> None:
        self._outputs, self._progress = outputs, progress

    def convert(self, source: Input, variants: Sequence[Variant], done: int) -> None:
        with _opener(source) as open_source:
            for index, variant in enumerate(variants):
                self._progress.show(done + index, source.name)
                try:
                    with closing(open_source()) as media:
                        self._write(source, media, variant, done + index)
                except MemoryError:
                    raise InputError(f"cannot convert {source.name}: not enough memory") from None

    def close(self) -> None:
        self._progress.clear()

    def _write(self, source: Input, media: Media, variant: Variant, done: int) -> None:
        change, frames = variant.begin(media.kind is not Kind.PAGES), itertools.count(1)

        def counted(pixels: Pixels) -> Pixels:
            if media.count > 1:
                self._progress.show(done + min(1, next(frames) / media.count), source.name)
            return change(pixels)

        with ExitStack() as cleanup:
            if self._outputs.is_pipe:
                ending = self._outputs.ending_for(source, media.ending)
                path, is_news = cleanup.enter_context(_to_standard_output(ending)), False
            else:
                path, is_news = self._outputs.path_for(source, variant.suffix, media.ending)
            caveats = write_changed(path, media, counted, upright=variant.adds_lettering)
        if caveats or is_news:
            self._progress.clear()
        for caveat in caveats:
            _log.warning("%s: %s", media.name, caveat)
        if is_news:
            click.echo(f"Wrote {click.format_filename(path)}")


@contextmanager
def _opener(source: Input) -> Iterator[Callable[[], Media]]:
    """What cannot be read twice, or sought in, is taken once and kept."""
    path = Path(source.name)
    if source.name == PIPE or (source.is_file and _is_stream(path)):
        name = "standard input" if source.name == PIPE else source.name
        if source.name == PIPE and sys.stdin.isatty():
            raise InputError("nothing is piped to standard input")
        with TemporaryDirectory(prefix="cvdgl-") as folder:
            copy = Path(folder) / "input"
            with (
                named_failures(name),
                click.open_file(source.name, "rb") as stream,
                copy.open("wb") as file,
            ):
                shutil.copyfileobj(stream, file)
            yield lambda: open_media(copy, name)
    elif source.is_file:
        yield lambda: open_media(path, source.name)
    else:
        from cvdgl.media.live.shot import Shot

        shot = Shot(source.name)
        yield lambda: shot


def _is_stream(path: Path) -> bool:
    try:
        return path.is_fifo()
    except OSError:
        return False


@contextmanager
def _to_standard_output(ending: str) -> Iterator[Path]:
    """Through a file: some formats go back to finish a header, and a failure sends nothing."""
    with TemporaryDirectory(prefix="cvdgl-") as folder:
        path = Path(folder) / f"output{ending}"
        yield path
        try:
            with path.open("rb") as file, open(sys.stdout.fileno(), "wb", closefd=False) as pipe:
                shutil.copyfileobj(file, pipe)
        except OSError as error:
            raise InputError(f"cannot write to standard output: {reason(error)}") from error
