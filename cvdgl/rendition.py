"""The ways to show a picture, and the words for them. Shared by the viewer and the sheets."""

from dataclasses import dataclass

from cvdgl.enhance.method import Method
from cvdgl.vision.observer import Observer


@dataclass(frozen=True)
class Rendition:
    """The picture recolored by `method`, then seen by `observer`; either may be absent."""

    method: Method | None = None
    observer: Observer | None = None

    @property
    def label(self) -> str:
        if self.method is None:
            return self.observer.label if self.observer else "Original"
        if self.observer is None:
            return f"Recolored for {self.method.deficiency}"
        return f"Recolored, seen with {self.observer.label.lower()}"

    @property
    def name_suffix(self) -> str:
        """For a file name, such as "-deutan-60" or "-recolored-protan"."""
        subject = self.observer or self.method
        if subject is None:
            return "-copy"
        words = ["recolored"] if self.method else []
        words.append(subject.deficiency)
        if subject.severity < 1:
            words.append(f"{subject.severity * 100:.0f}")
        if self.method and self.observer:
            words.append("seen")
        return "".join(f"-{word}" for word in words)
