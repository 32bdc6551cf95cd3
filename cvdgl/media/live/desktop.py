"""What a platform offers for capturing its screens and windows."""

from typing import NamedTuple, Protocol

from cvdgl.errors import InputError
from cvdgl.media.live.source import Area, Frame


class Monitor(NamedTuple):
    area: Area
    is_primary: bool
    identity: str
    """Stays the same when other monitors come and go."""


class ListedWindow(NamedTuple):
    handle: int
    title: str


class Desktop(Protocol):
    """Use it on one thread."""

    def monitors(self) -> list[Monitor]: ...

    def windows(self) -> list[ListedWindow]:
        """Those of other programs, the frontmost first."""

    def prepare_to_see_behind(self) -> None:
        """For a lens. Raises CannotSeeBehindError."""

    def grab_area(self, area: Area, without: int | None) -> Frame:
        """What would be there if the window `without` were not."""

    def grab_window(self, handle: int) -> Frame:
        """Even while covered. Raises WindowClosedError or WindowHiddenError."""

    def close(self) -> None: ...


class CannotSeeBehindError(InputError):
    """The platform has no way to show what a window covers."""


class WindowClosedError(Exception):
    pass


class WindowHiddenError(Exception):
    pass


def numbered(monitors: list[Monitor]) -> list[Monitor]:
    """In the order of their numbers: the primary one, then from left to right."""
    return sorted(monitors, key=lambda each: (not each.is_primary, each.area))


def span(monitors: list[Monitor]) -> Area:
    areas = [monitor.area for monitor in monitors] or [Area(0, 0, 0, 0)]
    left, top = min(area.left for area in areas), min(area.top for area in areas)
    right = max(area.left + area.width for area in areas)
    bottom = max(area.top + area.height for area in areas)
    return Area(left, top, right - left, bottom - top)
