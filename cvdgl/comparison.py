"""The sheet that sets pictures beside their simulation and recoloring."""

from collections.abc import Iterator, Sequence

from cvdgl.backend import apply_map, fit_and_apply
from cvdgl.color.pixels import Pixels
from cvdgl.enhance.method import Method
from cvdgl.media.sheet import contact_sheet
from cvdgl.rendition import Rendition
from cvdgl.vision.observer import Observer


def comparison_sheet(
    pictures: Sequence[Pixels], observer: Observer, method: Method | None, backend: str
) -> Pixels:
    """One picture gets two columns; several get a row each."""
    panels = [panel for pixels in pictures for panel in _panels(pixels, observer, method, backend)]
    return contact_sheet(panels, 2 if len(pictures) == 1 else len(panels) // len(pictures))


def _panels(
    pixels: Pixels, observer: Observer, method: Method | None, backend: str
) -> Iterator[tuple[str, Pixels]]:
    yield Rendition().label, pixels
    yield Rendition(None, observer).label, apply_map(pixels, observer.colormap(), backend)
    if method:
        recolored, _ = fit_and_apply(pixels, method, None, backend)
        yield Rendition(method).label, recolored
        yield Rendition(method, observer).label, apply_map(recolored, observer.colormap(), backend)
