"""The types of deficiency, their names, and severity."""

from enum import StrEnum
from numbers import Real

from cvdgl.errors import InputError, choose


class Deficiency(StrEnum):
    PROTAN = "protan"
    DEUTAN = "deutan"
    TRITAN = "tritan"
    ACHROMAT = "achromat"

    def clinical_name(self, *, complete: bool) -> str:
        return _CLINICAL_NAMES[self][complete]


_CLINICAL_NAMES = {
    Deficiency.PROTAN: ("Protanomaly", "Protanopia"),
    Deficiency.DEUTAN: ("Deuteranomaly", "Deuteranopia"),
    Deficiency.TRITAN: ("Tritanomaly", "Tritanopia"),
    Deficiency.ACHROMAT: ("Partial achromatopsia", "Achromatopsia"),
}
_ALIASES = {
    stem + ending: deficiency
    for stem, deficiency in [
        ("protan", Deficiency.PROTAN),
        ("deuteran", Deficiency.DEUTAN),
        ("tritan", Deficiency.TRITAN),
    ]
    for ending in ("", "opia", "ope", "opic", "omaly", "omalous")
} | dict.fromkeys(
    ["achromatopsia", "achromatic", "monochromat", "monochromacy"], Deficiency.ACHROMAT
)


def parse_deficiency(name: object) -> Deficiency:
    alias = _ALIASES.get(str(name).strip().lower())
    return alias or Deficiency(choose("type", name, list(Deficiency)))


def parse_severity(severity: object) -> float:
    if isinstance(severity, Real) and not isinstance(severity, bool) and 0 <= float(severity) <= 1:
        return float(severity)
    raise InputError(f"severity must be a number from 0 to 1, not {severity!r}")
