"""What a material is made of, as far as its hazardous air pollutants (HAP) go."""

from collections.abc import Hashable, Iterator
from datetime import date
from fractions import Fraction
from typing import Annotated

from coatings.core import chemicals
from coatings.core.chemicals import Chemical, ChemicalsEdition
from coatings.core.columns import Column
from coatings.core.figures import Figure, Range
from coatings.core.names import name_key, unknown_name
from coatings.core.record import Record, name_in

NONE = "none"
_EDITION_CHOICES = {name: f"Edition {name}, of {one.recorded}" for name, one in chemicals.EDITIONS.items()}
_ALL = Figure("100")


def _read_hap_or_none(text: str) -> str:
    return NONE if name_key(text) == NONE else chemicals.read_hap(text)


class Ingredient(Record):
    """One row of a material's list of ingredients. The rows with one `effective` date are one list."""

    KIND = "ingredients"
    TITLE = "Ingredients"
    NOUN = "ingredient"
    IDENTITY = ("material", "effective", "cas", "ingredient")
    STANDING = True
    ONE_OF = ("cas", "ingredient")

    material: Annotated[str, Column("Material", names="material")]
    cas: Annotated[str, Column("CAS number", "Like 108-88-3.", reader=chemicals.read_cas)] = ""
    ingredient: Annotated[str, Column("Ingredient", 'Its name, or "none" for a material with no HAP.')] = ""
    wt_pct: Annotated[
        Range | None, Column("Share, % by weight", "A range counts at its upper end.", highest=100)
    ] = None
    effective: Annotated[
        date | None, Column("In force from", "Blank is from the start. A new date begins a whole new list.")
    ] = None
    pollutant: Annotated[
        str,
        Column(
            "Counts as",
            'Only for a chemical that is not listed: a HAP, or "none".',
            reader=_read_hap_or_none,
        ),
    ] = ""
    emitted_pct: Annotated[
        Figure, Column("Part that can be emitted, %", "Under 100 needs an approval.", highest=100)
    ] = _ALL
    approval: Annotated[str, Column("Approval", "The permit condition that allows less than 100 %.")] = ""
    chemicals_edition: Annotated[
        str,
        Column(
            "Edition of the chemical lists",
            "A row keeps its own until you correct it.",
            choices=_EDITION_CHOICES,
        ),
    ] = chemicals.FIRST_EDITION

    subject = name_in("material")

    @property
    def edition(self) -> ChemicalsEdition:
        return chemicals.EDITIONS[self.chemicals_edition]

    @property
    def says_no_hap(self) -> bool:
        return not self.cas and name_key(self.ingredient) == NONE

    @property
    def chemical(self) -> Chemical | None:
        """Return the listed chemical that this is: by its CAS number, or by its name if it has none."""
        return self.edition.by_number(self.cas) if self.cas else self.edition.by_name(self.ingredient)

    @property
    def hap(self) -> Chemical | None:
        """The HAP that this ingredient counts as, or None."""
        if (known := self.chemical) and known.pollutant:
            return known
        if self.pollutant in ("", NONE):
            return None
        return self.edition.by_name(self.pollutant) or chemicals.latest_edition().by_name(self.pollutant)

    @property
    def label(self) -> str:
        return self.ingredient or (known.name if (known := self.chemical) else self.cas)

    @property
    def share(self) -> Fraction:
        """The ingredient's fraction of the weight. A range counts at its upper end, and `>60` as 100 %."""
        if self.wt_pct is None:
            return Fraction(0)
        return Fraction(1) if self.wt_pct.high is None else min(self.wt_pct.high / 100, Fraction(1))

    def identity(self) -> Hashable:
        """Return a key that is the same whether the chemical is given by its name or by its number."""
        known = self.chemical
        return (
            name_key(self.material),
            self.effective,
            self.cas or (known and known.cas) or name_key(self.label),
        )

    def faults(self) -> Iterator[tuple[str, str]]:
        if not (self.cas or self.ingredient):
            yield (
                "cas",
                'Give the CAS number or the name. For a material with no HAP, write "none" as the name.',
            )
        elif self.says_no_hap:
            if self.share or self.pollutant not in ("", NONE):
                yield "wt_pct", '"none" says that there is no HAP. Leave its share and pollutant blank.'
        else:
            yield from self._faults_of_names()
            if self.wt_pct is None:
                yield (
                    "wt_pct",
                    f'The share of "{self.label}" is blank. A blank is never read as 0: fill it in.',
                )
        if self.emitted_pct.value < 100 and not self.approval:
            yield (
                "approval",
                "Counting less than 100 % as emitted needs an approval. Name the permit condition.",
            )

    def _faults_of_names(self) -> Iterator[tuple[str, str]]:
        known, named = self.chemical, self.edition.by_name(self.ingredient)
        if known is None and not self.cas and not self.pollutant:
            cure = 'Correct it, give its CAS number, or say in pollutant which HAP it is, or "none".'
            yield "ingredient", unknown_name("chemical", self.ingredient, self.edition.names, cure)
        if named and self.cas and self._is_another_chemical(named):
            whose = f"that of {known.name}" if known else f"not that of {self.ingredient} ({named.cas})"
            yield "cas", f'The name is "{self.ingredient}", and the number {self.cas} is {whose}. Check both.'
        if known and known.pollutant and self.pollutant not in ("", known.pollutant):
            message = f'"{self.label}" is listed, and counts as {known.pollutant}. Leave pollutant blank.'
            yield "pollutant", message

    def _is_another_chemical(self, named: Chemical) -> bool:
        """Return whether the row's name belongs to another chemical than its CAS number does.

        Isomers and members of a class go by each other's names, and are totalled together anyway.
        """
        known, hap = self.chemical, self.hap
        if named.cas == self.cas or (hap and hap.pollutant == named.pollutant):
            return False
        if not named.cas:
            return bool(known and known.pollutant)
        return bool(known or named.pollutant)
