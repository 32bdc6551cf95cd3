"""The types of deficiency, their names, and severity."""

from enum import StrEnum

from cvdgl.errors import choose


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
