"""The form for a container."""

from coatings.core.record import Record
from coatings.records.containers import Container, container_key, in_force
from compliance.entry.editors.generic import RecordEditor


class ContainerEditor(RecordEditor):
    @property
    def latest(self) -> Record | None:
        """Return the container that the address names. A material alone asks for another container."""
        sizes = in_force(self.store.standing.of(Container, self.given.get("material", "")), self.store.today)
        return None if self.stored else sizes.get(container_key(self.given.get("container", "")))

    @property
    def title(self) -> str:
        if isinstance(latest := self.latest, Container):
            return f"A new size for the {latest.container} of {latest.material}"
        return super().title
