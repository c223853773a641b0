"""Materials as their data sheets and laboratories state them, and the mixes made of them."""

from collections.abc import Hashable, Iterator
from datetime import date
from fractions import Fraction
from typing import Annotated, ClassVar

from msgspec.structs import astuple

from coatings.core.columns import Column
from coatings.core.figures import Figure, Range, Written
from coatings.core.names import name_key
from coatings.core.record import Record, name_in

MATERIAL_KINDS = {"coating": "Adhesive or primer", "diluent": "Thinner", "cleanup": "Cleanup solvent"}
SOURCES = {"formulation": "Data sheet", "method24": "Method 24 result"}
MIX_BASES = {"volume": "By volume", "weight": "By weight"}


class Material(Record):
    """One statement of what a material is made of: a dated formulation, a batch's, or a laboratory's."""

    KIND = "materials"
    TITLE = "Materials"
    NOUN = "composition"
    IDENTITY: ClassVar[tuple[str, ...] | None] = ("material", "source", "batch", "effective")
    STANDING = True
    ONE_OF = (
        "density_lb_gal", "density_kg_l", "specific_gravity",
        "voc_lb_gal", "voc_g_l", "voc_less_water_lb_gal", "voc_less_water_g_l", "awaiting_data",
    )  # fmt: skip

    material: Annotated[str, Column("Material", names="own")]
    kind: Annotated[str, Column("Kind", choices=MATERIAL_KINDS)] = "coating"
    density_lb_gal: Annotated[Range | None, Column("Density, lb/gal")] = None
    density_kg_l: Annotated[Range | None, Column("Density, kg/L")] = None
    specific_gravity: Annotated[Range | None, Column("Specific gravity")] = None
    voc_wt_pct: Annotated[Range | None, Column("VOC, % by weight", highest=100)] = None
    voc_lb_gal: Annotated[Range | None, Column("Actual VOC, lb/gal", 'Also called "material" VOC.')] = None
    voc_g_l: Annotated[Range | None, Column("Actual VOC, g/L")] = None
    voc_less_water_lb_gal: Annotated[
        Range | None, Column("VOC less water, lb/gal", 'Also called "regulatory" or "coating" VOC.')
    ] = None
    voc_less_water_g_l: Annotated[Range | None, Column("VOC less water, g/L")] = None
    volatile_wt_pct: Annotated[Range | None, Column("Volatiles, % by weight", highest=100)] = None
    solids_wt_pct: Annotated[Range | None, Column("Solids, % by weight", highest=100)] = None
    solids_vol_pct: Annotated[Range | None, Column("Solids, % by volume", highest=100)] = None
    water_vol_pct: Annotated[Range | None, Column("Water, % by volume", highest=100)] = None
    water_wt_pct: Annotated[Range | None, Column("Water, % by weight", highest=100)] = None
    exempt_vol_pct: Annotated[Range | None, Column("Exempt solvents, % by volume", highest=100)] = None
    exempt_wt_pct: Annotated[Range | None, Column("Exempt solvents, % by weight", highest=100)] = None
    exempt_density_lb_gal: Annotated[
        Range | None, Column("Exempt solvents' density, lb/gal", "Acetone is 6.59.", lowest=4, highest=35)
    ] = None
    effective: Annotated[
        date | None, Column("In force from", "Blank is from the start. For Method 24, the sample's date.")
    ] = None
    source: Annotated[str, Column("Source", choices=SOURCES)] = "formulation"
    batch: Annotated[str, Column("Batch", "Only if these figures are for one batch.", names="own")] = ""
    sample_l: Annotated[
        Figure | None, Column("Sample size, L", "A sample under one litre is not used for any day.")
    ] = None
    manufacturer: Annotated[str, Column("Manufacturer")] = ""
    product_code: Annotated[str, Column("Product code")] = ""
    also_cleanup: Annotated[
        bool,
        Column(
            "Also used for cleanup",
            "Lets a use of this thinner be logged as cleanup, which is outside the day's verdict.",
        ),
    ] = False
    water_unknown: Annotated[
        bool, Column("Water not known", "Days are then judged for every water content that the sheet allows.")
    ] = False
    awaiting_data: Annotated[
        bool, Column("Awaiting data", "Only its name is known so far, so its days get no verdict.")
    ] = False

    subject = name_in("material")

    @property
    def is_method24(self) -> bool:
        return self.source == "method24"

    @property
    def has_density(self) -> bool:
        return bool(self.density_lb_gal or self.density_kg_l or self.specific_gravity)

    def identity(self) -> Hashable:
        """Return the key by which two records count as the same statement.

        A laboratory may test one thing many times, and every result is kept.
        """
        if self.awaiting_data:  # It must not stand in the way of its own figures.
            return (name_key(self.material),)
        return self.meaning() if self.is_method24 else super().identity()

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.is_method24 and not (self.effective or self.batch):
            yield "effective", "A Method 24 result needs its sample's date, or its batch. Give one."
        if self.also_cleanup and self.kind == "coating":
            yield "also_cleanup", "A coating is never cleanup solvent. Correct its kind, or leave this blank."
        if self.water_unknown and (self.water_vol_pct or self.water_wt_pct):
            yield "water_unknown", "The water is given, and also marked as not known. Remove one of the two."
        if self.water_unknown and self.is_method24:
            yield "water_unknown", "Method 24 measures water. Take it from the report, or ask the laboratory."
        if self.awaiting_data and (
            self.is_method24 or any(isinstance(value, Range) for value in astuple(self))
        ):
            yield "awaiting_data", "A material that is awaiting data has no figures. Remove one of the two."


class Recipe(Written):
    """A mix's recipe, written like `Bond 7=4; Catalyst=1; Toluene=10%`.

    Plain numbers are parts, and a percentage is added on top of all the parts. `shares` is each material's
    fraction of the finished mix.
    """

    __slots__ = ("shares",)

    def __init__(self, text: str) -> None:
        items = named_figures(text, "Bond 7=4; Catalyst=1; Toluene=10%")
        parts = sum(figure.value for figure, is_percent in items.values() if not is_percent)
        if not parts:
            raise ValueError(
                "A percentage is added on top of the parts. Give at least one material in parts."
            )
        amounts = {
            name: figure.value * parts / 100 if is_percent else figure.value
            for name, (figure, is_percent) in items.items()
        }
        self.shares: dict[str, Fraction] = {
            name: amount / sum(amounts.values()) for name, amount in amounts.items()
        }
        super().__init__(text, frozenset((name_key(name), share) for name, share in self.shares.items()))


class Mix(Record):
    """A named recipe. Usage of it is logged as one quantity, and kept as its parts."""

    KIND = "mixes"
    TITLE = "Mixes"
    NOUN = "mix"
    IDENTITY = ("mix", "effective")
    STANDING = True

    mix: Annotated[str, Column("Mix", names="own")]
    recipe: Annotated[
        Recipe,
        Column(
            "Recipe", "Like Bond 7=4; Catalyst=1; Toluene=10%. A percentage is added on top of the parts."
        ),
    ]
    measured_by: Annotated[str, Column("Measured", choices=MIX_BASES)]
    effective: Annotated[date | None, Column("In force from", "Blank is from the start.")] = None

    subject = name_in("mix")


def named_figures(text: str, example: str) -> dict[str, tuple[Figure, bool]]:
    """Read `a=1; b=10%` as each name's figure, and whether it had a percent sign."""
    items: dict[str, tuple[Figure, bool]] = {}
    for part in filter(str.strip, text.split(";")):
        name, _, amount = (piece.strip() for piece in part.rpartition("="))
        if not name:
            raise ValueError(f'"{part.strip()}" needs a name and a figure. Write it like {example}.')
        figure = Figure(amount.removesuffix("%").strip())
        if figure.value <= 0 or name_key(name) in map(name_key, items):
            raise ValueError(f'Give "{name}" once, with a figure of more than 0.')
        items[name] = figure, amount.endswith("%")
    return items
