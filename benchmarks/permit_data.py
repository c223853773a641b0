"""Made-up ingredients, waste and caps for the tidy plant."""

from datetime import timedelta
from pathlib import Path

from benchmarks import data

# Toluene, xylenes, ethylbenzene, hexane, and two that are no HAP.
_INGREDIENTS = ("108-88-3", "1330-20-7", "100-41-4", "110-54-3", "78-93-3", "67-64-1")
# Name, measure, counted, period, unit and line. Every cap is far above what the plant uses.
_CAPS = (
    ("VOC", "voc", "", "12 months", "tons", ""),
    ("All HAP", "hap", "", "12 months", "tons", ""),
    ("One HAP", "each_hap", "", "12 months", "tons", ""),
    ("Toluene", "Toluene", "", "year", "tons", ""),
    ("VOC used", "voc", "used", "month", "lb", ""),
    ("Gallons", "material", "", "month", "gal", ""),
    ("Less water", "coating_less_water", "", "month", "gal", data.line_name(0)),
    ("Daily", "voc", "", "day", "lb", data.line_name(0)),
    ("Line VOC", "voc", "", "12 months", "tons", data.line_name(1)),
    ("Adhesive", "material", "", "year", "lb", data.line_name(1)),
)


def write_files(size: data.Size, folder: Path) -> list[Path]:
    """Write six ingredients for each material, a shipment from each line every 30 days, and ten caps."""
    ingredients = (
        (name, cas, f"0.1-0.{number + 2}")
        for name, *_ in data.MATERIALS
        for number, cas in enumerate(_INGREDIENTS)
    )
    waste = (
        (data.last_day() - timedelta(age), data.line_name(line), 40, "lb", f"M-{age}", 50, "Toluene=1", "7.2")
        for line in range(size.lines)
        for age in range(0, size.days, 30)
    )
    shipments = "date,line,shipped,unit,manifest,voc_wt_pct,hap_wt_pct,approval"
    caps = ((*cap, 900 if cap[4] == "tons" else 90_000_000) for cap in _CAPS)
    return [
        data.write_csv(folder / "ingredients.csv", "material,cas,wt_pct", ingredients),
        data.write_csv(folder / "waste.csv", shipments, waste),
        data.write_csv(folder / "caps.csv", "name,measure,counted,period,cap_unit,line,cap", caps),
    ]
