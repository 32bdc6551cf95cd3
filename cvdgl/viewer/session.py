"""The state of one viewer, and what its controls and shortcuts can do to it."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from cvdgl.color.pixels import size_of
from cvdgl.errors import CvdglError, InputError
from cvdgl.media import files
from cvdgl.resources import SAMPLES
from cvdgl.viewer.camera import Camera
from cvdgl.viewer.document import Document
from cvdgl.viewer.settings import Settings
from cvdgl.viewer.stage import Stage
from cvdgl.vision.deficiency import Deficiency

_NOTICE_SECONDS = 4
_PROBLEM_SECONDS = 10


@dataclass(frozen=True)
class Notice:
    text: str
    is_problem: bool
    until: float


class Session:
    def __init__(
        self, document: Document, settings: Settings, stage: Stage, wake: Callable[[], None]
    ) -> None:
        self.document = document
        self.settings = settings
        self.stage = stage
        self.camera = Camera()
        self.notice: Notice | None = None
        self._wake = wake
        self._writer = ThreadPoolExecutor(1, "cvdgl-write")
        self._writes: list[tuple[Path, Future[None]]] = []
        self._show_loaded()

    def tell(self, text: str, *, is_problem: bool = False) -> None:
        seconds = _PROBLEM_SECONDS if is_problem else _NOTICE_SECONDS
        self.notice = Notice(text[:1].upper() + text[1:], is_problem, time.monotonic() + seconds)

    def change_observer(self, **changes: Any) -> None:
        observer = replace(self.settings.observer, **changes)
        try:
            # A user's spectra may not suit every setting, and the grid shows every type.
            for deficiency in Deficiency:
                replace(observer, deficiency=deficiency).colormap()
        except InputError as error:
            self.tell(str(error), is_problem=True)
        else:
            self.settings.observer = observer

    def open(self, paths: Sequence[Path]) -> None:
        try:
            self.document.open(paths)
        except InputError as error:
            self.tell(str(error), is_problem=True)

    def working_folder(self) -> Path:
        folder = self.document.loaded.path.parent
        return Path.cwd() if folder == SAMPLES else folder

    def suggested_name(self) -> str:
        return f"{self.document.loaded.path.stem}{self.settings.result().name_suffix}.png"

    def check_save(self, path: Path) -> None:
        files.output_format(path)
        if not path.parent.is_dir():
            raise InputError(f"the folder {path.parent} does not exist")
        if (known := files.identity(path)) and known == files.identity(self.document.loaded.path):
            raise InputError("that is the open picture, which would be lost: choose another name")

    def save(self, path: Path) -> None:
        still = self.document.loaded.still
        pixels = self.stage.full_size(still.pixels, self.settings.result())
        writing = self._writer.submit(files.write_image, path, pixels, still.dpi)
        writing.add_done_callback(lambda _: self._wake())
        self._writes.append((path, writing))
        self.tell(f"Saving {path.name}…")

    def poll(self) -> bool:
        """Takes in what has happened in the background; says whether anything looks different."""
        before = (self.notice, self.document.loaded, self.document.is_loading)
        if self.notice and time.monotonic() > self.notice.until:
            self.notice = None
        try:
            self._poll_writes()
            self._poll_document()
        except CvdglError as error:
            self.tell(str(error), is_problem=True)
        return before != (self.notice, self.document.loaded, self.document.is_loading)

    def close(self) -> None:
        """Waits for saves under way, and raises if one fails."""
        self._writer.shutdown()
        self._poll_writes()

    def _poll_writes(self) -> None:
        while self._writes and self._writes[0][1].done():
            path, writing = self._writes.pop(0)
            writing.result()
            self.tell(f"Saved {path}")

    def _poll_document(self) -> None:
        old = self.document.loaded
        if not self.document.poll():
            return
        new = self.document.loaded
        if new.path != old.path or size_of(new.still.pixels) != size_of(old.still.pixels):
            self.camera.fit()
        self.notice = None
        if new.path == old.path:
            self.tell(f"Reloaded {new.path.name}")
        self._show_loaded()

    def _show_loaded(self) -> None:
        still = self.document.loaded.still
        self.stage.load(still.pixels)
        if still.caveat:
            self.tell(still.caveat)
