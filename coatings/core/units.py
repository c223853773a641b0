"""Units, their spellings, and the exact factors between them."""

from fractions import Fraction

LITRES_PER_GAL = Fraction("3.785411784")
KG_PER_LB = Fraction("0.45359237")
METRES_PER_FOOT = Fraction("0.3048")
WATER_LB_GAL = Fraction("8.33")
LB_GAL_PER_KG_L = LITRES_PER_GAL / KG_PER_LB
LB_PER_TON = 2000

GAL_PER_UNIT = {
    "gal": Fraction(1),
    "qt": Fraction(1, 4),
    "pt": Fraction(1, 8),
    "fl oz": Fraction(1, 128),
    "L": 1 / LITRES_PER_GAL,
    "mL": 1 / LITRES_PER_GAL / 1000,
}
LB_PER_UNIT = {"lb": Fraction(1), "kg": 1 / KG_PER_LB, "g": 1 / KG_PER_LB / 1000}
DSCF_H_PER_UNIT = {"dscf/h": Fraction(1), "dscfm": Fraction(60), "dscm/h": 1 / METRES_PER_FOOT**3}

QUANTITY_UNITS = (*GAL_PER_UNIT, *LB_PER_UNIT)
FLOW_UNITS = tuple(DSCF_H_PER_UNIT)
TEMPERATURE_UNITS = ("C", "F")

_SPELLINGS = {
    "gal": "gal gals gallon gallons usgal usgals usgallon usgallons gal(us) gl ga",
    "qt": "qt qts quart quarts",
    "pt": "pt pts pint pints",
    "fl oz": "floz flozs fluidoz fluidounce fluidounces flounce flounces ozfl usfloz",
    "L": "l lt ltr ltrs liter liters litre litres",
    "mL": "ml mls cc milliliter milliliters millilitre millilitres",
    "lb": "lb lbs pound pounds #",
    "kg": "kg kgs kilo kilos kilogram kilograms kilogramme kilogrammes",
    "g": "g gm gms gram grams gramme grammes",
    "dscf/h": "dscf/h dscf/hr dscfh dscf/hour",
    "dscfm": "dscfm dscf/min",
    "dscm/h": "dscm/h dscm/hr dscmh dscm/hour",
    "C": "c °c ºc ℃ degc degreesc celsius centigrade",
    "F": "f °f ºf ℉ degf degreesf fahrenheit",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_OUNCES = ("oz", "ozs", "ounce", "ounces")


def read_unit(text: str, allowed: tuple[str, ...] = QUANTITY_UNITS) -> str:
    """Return a unit's standard spelling. Raises ValueError unless it is one of `allowed`."""
    spelling = _spelling(text)
    unit = _UNITS.get(spelling)
    if unit is not None and unit in allowed:
        return unit
    if spelling in _OUNCES and "fl oz" in allowed:
        raise ValueError(
            f'"{text}" could be a weight or a volume. Write "fl oz", or give a weight in lb or g.'
        )
    raise ValueError(f'"{text}" is not a unit known here. Use one of: {", ".join(allowed)}.')


def is_quantity_unit(text: str) -> bool:
    """Return whether the text spells a unit of quantity, counting the bare ounce."""
    return _UNITS.get(_spelling(text)) in QUANTITY_UNITS or _spelling(text) in _OUNCES


def read_unit_or_container(text: str) -> str:
    """Return a unit's standard spelling, or else the text, which may name a container. Raises ValueError."""
    is_name = any(map(str.isalpha, text)) and not is_quantity_unit(text)
    return " ".join(text.split()) if is_name else read_unit(text)


def _spelling(text: str) -> str:
    return "".join(text.casefold().replace(".", "").replace("(s)", "").replace("_", "").split())


def gallons(quantity: Fraction, unit: str, density_lb_gal: Fraction) -> Fraction:
    if unit in GAL_PER_UNIT:
        return quantity * GAL_PER_UNIT[unit]
    return quantity * LB_PER_UNIT[unit] / density_lb_gal


def celsius(temperature: Fraction, unit: str) -> Fraction:
    return temperature if unit == "C" else (temperature - 32) * 5 / 9
