"""The types of deficiency, their names, and severity."""

from enum import StrEnum

from cvdgl.errors import choose


class Deficiency(StrEnum):
    PROTAN = "protan"
    DEUTAN = "deutan"
    TRITAN = "tritan"
    ACHROMAT = "achromat"

    @property
    def cone(self) -> int:
        """The place among L, M and S of the one that is affected."""
        return DICHROMACIES.index(self)

    def clinical_name(self, *, complete: bool) -> str:
        return _CLINICAL_NAMES[self][complete]


DICHROMACIES = (Deficiency.PROTAN, Deficiency.DEUTAN, Deficiency.TRITAN)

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
