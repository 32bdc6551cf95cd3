"""Where the shipped files are: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

SHADERS = _ROOT / "shaders"
SPECTRA = _ROOT / "assets" / "spectra"
CAPS = _ROOT / "assets" / "caps.csv"
STEADY_TABLES = _ROOT / "assets" / "steady.csv"
SAMPLES = _ROOT / "assets" / "samples"


def font_file(*, strong: bool = False) -> Path:
    """The typeface of the viewer and of labelled sheets."""
    import font_roboto

    return Path(font_roboto.font_files["RobotoMedium" if strong else "Roboto"])
