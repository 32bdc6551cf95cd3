"""Playing a video file, without its sound."""

import os
import time
from collections.abc import Iterator
from pathlib import Path
from threading import Condition
from typing import TYPE_CHECKING

from cvdgl.errors import InputError, import_extra, reason
from cvdgl.media.live.decoding import to_frame
from cvdgl.media.live.source import Frame, Source

if TYPE_CHECKING:
    from av import VideoFrame

_SUFFIXES = ".avi .flv .m4v .mkv .mov .mp4 .mpeg .mpg .mts .ogv .ts .webm .wmv .y4m"
_HDR_TRANSFERS = (16, 18)  # PQ and HLG
_LONGEST_WAIT = 0.1
_MOST_LATENESS = 0.5  # beyond it decoding cannot keep up, and the clock gives way


def is_video_name(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES.split() and not os.path.isdir(path)


class Player(Source):
    """`play`, `pause`, `seek` and the public attributes are for any thread."""

    keeps_time = True

    def __init__(self, path: Path) -> None:
        self.path, self.title = path.absolute(), path.name
        self.position = 0.0
        """Seconds into the video, of the frame given last."""
        self.duration = 0.0
        self.is_playing = True
        self.loops = True
        self._commands = Condition()
        self._target: float | None = None
        self._zero: float | None = None
        """When, by the clock, position 0 was due."""
        self._open()
        self._frames = self._decoded()
        self._next = next(self._frames, None)
        if self._next is None:
            self.close()
            raise InputError(f"cannot read {path}: it holds no frame that can be decoded")
        if self._next[1].color_trc in _HDR_TRANSFERS:
            self.caveat = "this video is HDR and is shown without conversion, so colours are off"

    def play(self) -> None:
        with self._commands:
            self.is_playing, self._zero = True, None
            if self._next is None and self._target is None:
                self._target = 0.0
            self._commands.notify()

    def pause(self) -> None:
        self.is_playing = False

    def seek(self, seconds: float) -> None:
        with self._commands:
            self.position = self._target = min(max(seconds, 0.0), self.duration)
            self._commands.notify()

    def read(self) -> Frame | None:
        with self._commands:
            target, self._target = self._target, None
            if target is None and not self._wait_until_due():
                return None
        if target is not None:
            self._frames, self._zero = self._from(target), None
            self._next = next(self._frames, None)
        if self._next is None:
            self._end()
            return None
        (seconds, decoded), self._next = self._next, next(self._frames, None)
        now = time.monotonic()
        if self._zero is None or now - (self._zero + seconds) > _MOST_LATENESS:
            self._zero = now - seconds
        elif self._next and self._zero + self._next[0] < now - self._interval:
            return None  # late: better skipped than converted
        if self._target is None:
            self.position = seconds
        self.duration = max(self.duration, seconds)
        return to_frame(decoded, self._stream.sample_aspect_ratio)

    def close(self) -> None:
        self._container.close()

    def _open(self) -> None:
        av = import_extra("av", "video", "video")
        try:
            # The prefix and the list keep a name, or a playlist inside, from reaching a network.
            self._container = av.open(
                f"file:{self.path}",
                options={"protocol_whitelist": "file"},
                metadata_errors="ignore",
            )
        except (av.FFmpegError, UnicodeError) as error:
            raise InputError(f"cannot read {self.path}: {reason(error)}") from error
        self._stream = stream = self._container.streams.best("video")
        if stream is None or stream.codec_context is None:
            self.close()
            raise InputError(f"cannot read {self.path}: it holds no video")
        stream.thread_type = "AUTO"
        self._start = float((stream.start_time or 0) * stream.time_base)
        self._interval = 1 / float(stream.guessed_rate or 25)
        self.duration = float((stream.duration or 0) * stream.time_base) or (
            (self._container.duration or 0) / av.time_base
        )

    def _wait_until_due(self) -> bool:
        wait = _LONGEST_WAIT
        if self.is_playing:
            due = self._next[0] if self._next else self.position + self._interval
            wait = 0 if self._zero is None else self._zero + due - time.monotonic()
        if wait > 0:
            self._commands.wait(min(wait, _LONGEST_WAIT))
        return wait <= 0

    def _end(self) -> None:
        if self.loops:
            self.seek(0)
        else:
            self.is_playing = False

    def _decoded(self) -> Iterator[tuple[float, "VideoFrame"]]:
        import av

        seconds = -self._interval
        try:
            for packet in self._container.demux(self._stream):
                try:
                    frames = packet.decode()
                except av.InvalidDataError:
                    self.caveat = "the video is damaged: some frames are missing"
                    continue
                for frame in frames:
                    is_timed = frame.time is not None
                    seconds = frame.time - self._start if is_timed else seconds + self._interval
                    yield seconds, frame
        except av.FFmpegError as error:
            self.caveat = f"the video ends early: {reason(error)}"

    def _from(self, target: float) -> Iterator[tuple[float, "VideoFrame"]]:
        """Starts with the frame that is showing at `target`."""
        # Formats without an index may land after the target; so try ever earlier.
        for lead in (0, 2, 20, target):
            frames = self._jump(max(0.0, target - lead))
            showing = next(frames, None)
            if lead >= target or (showing and showing[0] <= target + 1e-3):
                break
        for upcoming in frames:
            if showing and upcoming[0] > target + 1e-3:
                yield from (showing, upcoming)
                yield from frames
                return
            showing = upcoming
        if showing:
            yield showing

    def _jump(self, seconds: float) -> Iterator[tuple[float, "VideoFrame"]]:
        import av

        try:
            if seconds > 0:
                offset = int((seconds + self._start) / self._stream.time_base)
                self._container.seek(offset, stream=self._stream)
                return self._decoded()
        except av.FFmpegError:
            pass
        self.close()  # the one way to the start that works in every format
        self._open()
        return self._decoded()
