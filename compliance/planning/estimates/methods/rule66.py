"""Los Angeles's Rule 66, of 1966: whether a solvent blend is photochemically reactive, and its limits."""

import re
from functools import reduce
from operator import add
from typing import Annotated

from coatings.core.columns import Column
from coatings.core.figures import Figure, Written
from coatings.core.names import name_key, unknown_name
from coatings.core.typed_numbers import plain_number
from compliance.planning.estimates import sources
from compliance.planning.estimates.method import Faults, Method, quantity, share
from compliance.planning.estimates.terms import Term, amount
from compliance.planning.estimates.worksheet import Worksheet

_SOURCE = sources.load("rule66")
_GROUPS, _LIMITS, _CONTROL = (_SOURCE.tables[name] for name in ("groups", "limits", "control"))
_NAMES = {
    name: group for group, (_, names) in _SOURCE.tables["solvents"].rows.items() for name in names.split("; ")
}
_GALLONS = Column("Gallons", highest=10**12, name="figure", type=Figure, required=True)
_BY_GROUP = "Give its parts, by name or as olefins, aromatics, toluene group and non-reactive."
_VARIABLE_BLENDS = ("mineral spirits", "naphtha", "VM&P naphtha", "Stoddard solvent", "lacquer thinner")


def _spelling(name: str) -> str:
    return re.sub(r"[-_]", "", name_key(name)).removesuffix("s")


_GROUP_BY_SPELLING = {_spelling(name): group for name, group in _NAMES.items()}


def _group_of(name: str) -> str:
    if _spelling(name) in _GROUP_BY_SPELLING:
        return _GROUP_BY_SPELLING[_spelling(name)]
    if _spelling(name) in map(_spelling, _VARIABLE_BLENDS):
        raise ValueError(f'"{name}" is a blend whose aromatics vary by maker. {_BY_GROUP}')
    raise ValueError(unknown_name("solvent", name, _NAMES, _BY_GROUP))


class SolventGallons(Written):
    """The gallons of each solvent in a blend.

    `xylene = 1.45; toluene = 10`, or one solvent to a line: gallons, by the rule's groups.
    """

    __slots__ = ("parts",)

    def __init__(self, text: str) -> None:
        items = [_named_gallons(item) for item in re.split(r"[;\r\n]", text) if item.strip()]
        self.parts = [(_group_of(name), amount(name, gallons)) for name, gallons in items]
        if not any(part.value for _, part in self.parts):
            raise ValueError("The blend has no solvent. Give the gallons of at least one.")
        super().__init__("; ".join(f"{name} = {gallons}" for name, gallons in items), tuple(items))

    def total(self, *groups: str) -> Term:
        parts = [part for group, part in self.parts if group in groups]
        return reduce(add, parts) if parts else amount("none", 0)


def _named_gallons(item: str) -> tuple[str, Figure]:
    name, _, text = (piece.strip() for piece in item.rpartition("="))
    if not name:
        raise ValueError(f'"{item.strip()}" needs a name and its gallons. Write it like toluene = 10.')
    try:
        return name, _GALLONS.read(plain_number(_GALLONS, text))
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


class Rule66(Method):
    KIND = "rule_66"
    TITLE = "Rule 66 (historical, Los Angeles)"
    ABOUT = "Whether a solvent blend is photochemically reactive, and within that rule's limits."
    SOURCE = _SOURCE
    HEADLINES = ("reactive", "reactive_pct", "limit_lb_day", "complies")
    SECTIONS = {"solvents_gal": "Solvent blend", "emitted_lb_day": "Emissions", "control_pct": "Control"}

    solvents_gal: Annotated[
        SolventGallons,
        Column("Solvents, gal", "Those in the coating and the thinner, each like toluene = 10."),
    ]
    emitted_lb_day: Annotated[Figure | None, quantity("Emitted in a day, lb", "After any control.")] = None
    emitted_lb_hour: Annotated[Figure | None, quantity("Emitted in the worst hour, lb")] = None
    oven: Annotated[bool, Column("The emissions are a baking oven's")] = False
    control_pct: Annotated[Figure | None, share("Emissions cut by, %")] = None
    incinerator_pct: Annotated[
        Figure | None, share("Carbon oxidized, %", "Only if the control is an incinerator.")
    ] = None

    def faults(self) -> Faults:
        yield from self.needs("emitted_lb_hour", "emitted_lb_day")
        yield from self.needs("incinerator_pct", "control_pct")
        day, hour = self.emitted_lb_day, self.emitted_lb_hour
        if day and hour and not hour.value <= day.value <= 24 * hour.value:
            yield (
                "emitted_lb_hour",
                "The worst hour lies between a 24th of the day and all of it. Check both.",
            )

    def work(self, sheet: Worksheet) -> None:
        sheet.notes.append("Rule 66 is a historical Los Angeles rule. It is no part of procedure 2.127.")
        is_reactive = self._classify(sheet)
        row = "oven" if self.oven else "reactive" if is_reactive else "other"
        daily = sheet.add("limit_lb_day", "Daily limit", _LIMITS.cautious(row, is_share=False), "lb/day")
        hourly = sheet.add("limit_lb_hour", "Hourly limit", _LIMITS.cautious(row, 2, is_share=False), "lb/h")
        if self._is_controlled(sheet):
            reason = (
                f"Emissions are cut by {_CONTROL.cell('reduction')} % or more, so the limits do not apply."
            )
            sheet.find("complies", "Within the rule", True, reason)
        elif self.emitted_lb_day:
            self._judge(sheet, daily, hourly)

    def _classify(self, sheet: Worksheet) -> bool:
        groups = [group for group in _GROUPS.rows if group != "reactive"]
        total = sheet.add("solvent_gal", "All solvent", self.solvents_gal.total(*groups, "other"), "gal")
        over = []
        for group, label in _GROUPS.choices.items():
            part = self.solvents_gal.total(*(groups if group == "reactive" else [group]))
            most = _GROUPS.high(group)
            if sheet.add(f"{group}_pct", label, part / total, "%", limit=most).value * 100 > most:
                over.append(f"{label}: over {most} %.")
        sheet.find("reactive", "Photochemically reactive", bool(over), " ".join(over) or "No share is over.")
        return bool(over)

    def _is_controlled(self, sheet: Worksheet) -> bool:
        if self.incinerator_pct and self.incinerator_pct.value < _CONTROL.low("oxidation"):
            sheet.warnings.append(
                f"The incinerator oxidizes less than {_CONTROL.cell('oxidation')} %, so the rule does not "
                "accept it as control."
            )
            return False
        return self.control_pct is not None and self.control_pct.value >= _CONTROL.low("reduction")

    def _judge(self, sheet: Worksheet, daily: Term, hourly: Term) -> None:
        rates = [(self.emitted_lb_day, daily, "lb/day"), (self.emitted_lb_hour, hourly, "lb/h")]
        checks = [(rate, rate.value <= limit.value, limit, unit) for rate, limit, unit in rates if rate]
        reason = " ".join(
            f"{rate} {unit} is {'within' if is_within else 'over'} the limit of {limit.numbers}."
            for rate, is_within, limit, unit in checks
        )
        complies = all(is_within for _, is_within, _, _ in checks)
        sheet.find("complies", "Within the rule", complies, reason)
        if complies and not self.emitted_lb_hour and amount("", self.emitted_lb_day).value > hourly.value:
            sheet.warnings.append("Only the daily limit was checked. Give the worst hour's emissions too.")
