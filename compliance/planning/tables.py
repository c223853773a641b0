"""The columns of the planning pages' lists. Their cells are in the templates."""

from django_tables2 import Column

from vocledger.lists import FIGURES, ListTable


class SavedEstimateTable(ListTable):
    title, page_size, anchor = "Saved estimates", 25, "saved"
    find_in = ("subject", "entry__actor")

    name = Column("Name", "estimate__estimate", order_by="subject")
    method = Column("Method", "sheet__title", orderable=False)
    result = Column("Result", orderable=False)
    saved = Column("Saved", "stored__entry__at", order_by="number")


class WhatIfDayTable(ListTable):
    title, find_in, anchor = "Days that change", ("before__line", "before__date"), "days"

    day = Column("Day", "before__date")
    line = Column("Line", "before__line")
    before = Column("As it was", "before__status")
    after = Column("With the change", "after__status")
    n = Column("N, lb/gal", "after__worst__n", attrs=FIGURES)
    emitted_lb = Column("Change in emitted, lb", attrs=FIGURES)
    excess_lb = Column("Change in excess, lb", attrs=FIGURES)
