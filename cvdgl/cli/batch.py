"""Working through the inputs of a command."""

import itertools
import logging
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import click

from cvdgl.cli import pipes
from cvdgl.cli.outputs import Input, Outputs, expand
from cvdgl.cli.progress import Progress
from cvdgl.color.pixels import Pixels
from cvdgl.errors import InputError
from cvdgl.media.reading import open_media
from cvdgl.media.still import Kind, Media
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
        with opener(source) as open_source:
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
                path, is_news = cleanup.enter_context(pipes.to_standard_output(ending)), False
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
def opener(source: Input) -> Iterator[Callable[[], Media]]:
    """What cannot be read twice, or sought in, is taken once and kept."""
    if pipes.is_pipe(source.name):
        with pipes.received(source.name) as copy:
            yield lambda: open_media(copy, pipes.title_of(source.name))
    elif source.is_file:
        yield lambda: open_media(Path(source.name), source.name)
    else:
        from cvdgl.media.live.shot import Shot

        shot = Shot(source.name)
        yield lambda: shot
