"""The columns of the lists of lines, materials, totals and entries. Their cells are in the templates."""

from collections.abc import Iterator, Sequence

from django.utils import timezone
from django_tables2 import Column

from coatings.records.ingredients import Ingredient
from vocledger.lists import FIGURES, ListTable


class LineTable(ListTable):
    title, page_size, find_in = "Lines", 25, ("name", "settings__system")

    name = Column("Line", order_by="key")
    limit = Column("Limit, lb/gal", "settings__limit", order_by="settings__limit__value", attrs=FIGURES)
    control = Column("Control", "settings__control")
    days = Column("The last 14 days", orderable=False, exclude_from_export=True)


class MaterialTable(ListTable):
    title, search_label, find_in = "Materials", "Name, maker, code or batch", ("search_words",)

    name = Column("Material", order_by="key")
    kind = Column("Kind", "record__kind")
    density = Column("Density, lb/gal", "composition__density_lb_gal", attrs=FIGURES)
    voc = Column("VOC as received, lb/gal", "composition__voc_lb_gal", attrs=FIGURES)
    voc_less_water = Column("VOC less water, lb/gal", attrs=FIGURES)
    source = Column("Figures from", "record__source")


class MixTable(ListTable):
    title, anchor = "Mixes", "mixes"

    mix = Column("Mix")
    recipe = Column("Recipe", "recipe__text")
    measured_by = Column("Measured")
    effective = Column("In force from")


class RecipeTable(ListTable):
    title = "Recipe"

    material = Column("Material", "0")
    share = Column("Share of the mix", "1", attrs=FIGURES)


class IngredientTable(ListTable):
    title, anchor, find_in = "Ingredients", "ingredients", ("label", "cas")

    label = Column("Ingredient")
    cas = Column("CAS number", empty_values=())
    wt_pct = Column("% by weight", order_by="share", attrs=FIGURES)
    hap = Column("Counts as", "hap__pollutant")

    def value_cas(self, record: Ingredient) -> str:
        return record.cas or getattr(record.chemical, "cas", "")


class ContainerTable(ListTable):
    title, anchor = "Containers", "containers"

    container = Column("Container")
    holds = Column("Holds", "holds__value", attrs=FIGURES)
    unit = Column("Unit")
    effective = Column("In force from")


class MaterialUseTable(ListTable):
    title, page_size, anchor = "Where it was used", 15, "uses"
    when_empty = "It has not been used yet. Use is entered in the daily log."
    can_export = False  # The page links to the list of usage, which filters and exports.

    day = Column("Day")
    subject = Column("Line or supply")
    quantity = Column("Quantity", orderable=False, attrs=FIGURES)
    batch = Column("Batch", orderable=False)
    mix = Column("Mix", orderable=False)


class CapPeriodTable(ListTable):
    title, anchor, find_in = "History of a cap", "history", ("words", "mark__words")

    period = Column("Period", "words", order_by="period__last")
    total = Column("Total", "period__value", attrs=FIGURES)
    limit = Column("Cap", "period__limit", order_by="period__limit__value", attrs=FIGURES)
    unit = Column("Unit", "period__unit", visible=False)
    status = Column("Status", "mark__words")


class PollutantTable(ListTable):
    title, anchor, find_in = "Tons of each pollutant", "tons", ("0__pollutant",)

    pollutant = Column("Pollutant", "0__pollutant")
    used = Column("Used, tons", "0__used", attrs=FIGURES)
    waste = Column("In waste, tons", "0__waste", attrs=FIGURES)
    emitted = Column("Emitted, tons", "0__emitted", attrs=FIGURES)
    is_incomplete = Column("Incomplete", "0__is_incomplete", visible=False)


class AuditTable(ListTable):
    title, page_size = "Audit trail", 40

    number = Column("Entry", attrs=FIGURES)
    at = Column("When")
    actor = Column("Who")
    action = Column("What, and why")

    def export_rows(self) -> Iterator[Sequence[object]]:
        yield "entry", "time", "who", "action", "what", "reason", "previous_hash", "hash"
        for entry, _action, records, more in self.every_row():
            what = "; ".join([*records, *([f"and {more} more"] if more else [])])
            when = timezone.localtime(entry.at).isoformat(timespec="seconds")
            yield (
                entry.number,
                when,
                entry.actor,
                entry.action,
                what,
                entry.reason,
                entry.previous_hash,
                entry.hash,
            )

    def export_words(self) -> str:
        return "the audit trail"


class EntryRecordTable(ListTable):
    title, anchor = "Records of this entry", "records"
    can_export = False  # Each kind has its own columns, and is exported under Records.

    number = Column("Record", attrs={"th": {"class": "w-25"}})
    values = Column("Values", orderable=False)
