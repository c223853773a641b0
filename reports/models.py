"""Notices that were sent, and indexes that keep pages quick. An index that is lost is rebuilt."""

from django.db import models

from coatings.core.json_codec import decode, encode
from coatings.core.names import name_key
from compliance.deviations.events import Event
from vocledger.accounts.models import Membership, Plant


class Notice(models.Model):
    """A record that this person has been mailed about one thing to do."""

    membership = models.ForeignKey(Membership, models.PROTECT, related_name="+", db_index=False)
    # The SHA-256 of the item's key, which may be long.
    key = models.CharField(max_length=64)
    sent_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["membership", "key"], name="notice_sent_once")]


class _OfLine(models.Model):
    IS_REBUILT = True  # So a backup leaves its rows out.

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="+", db_index=False)
    line = models.TextField()

    class Meta:
        abstract = True


class IndexStamp(_OfLine):
    """The state of a line's results from which its part of an index was made."""

    index = models.CharField(max_length=16)
    stamp = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "index", "line"], name="stamp_of_line")]


class IndexedEvent(_OfLine):
    kind = models.CharField(max_length=24)
    state = models.CharField(max_length=16)
    first = models.DateField()
    last = models.DateField()
    opened_on = models.DateField()
    event_json = models.TextField()

    class Meta:
        indexes = [
            models.Index(fields=["plant", "first", "line"], name="event_by_date"),
            models.Index(fields=["plant", "line", "first"], name="event_by_line"),
            models.Index(fields=["plant", "state", "kind", "opened_on"], name="event_by_state"),
        ]

    @classmethod
    def of(cls, plant: Plant, event: Event) -> "IndexedEvent":
        return cls(
            plant=plant,
            line=name_key(event.line),
            kind=event.kind,
            state=event.state,
            first=event.first,
            last=event.last,
            opened_on=event.opened_on,
            event_json=encode(event),
        )

    @property
    def event(self) -> Event:
        return decode(Event, self.event_json)


class MonthEvents(_OfLine):
    """A line's events, cut to one month. `IndexedEvent` is joined from these: see `month_events`."""

    month = models.DateField()
    fingerprint = models.TextField()
    events_json = models.TextField()
    idle_json = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "line", "month"], name="events_of_month")]


class Comparison(models.Model):
    """How a certified report differed from the records, as of a ledger entry."""

    IS_REBUILT = True

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="+", db_index=False)
    certification = models.BigIntegerField()
    entry_number = models.BigIntegerField()
    differences = models.IntegerField()
    # Whether the plant's name or permit number differed. That is not counted in `differences`.
    details_differ = models.BooleanField(default=False)
    # What else the comparison depended on: the release and the plant's details.
    stamp = models.TextField(default="")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "certification"], name="one_comparison")]


class KeptSummary(models.Model):
    """How a plant stood when it was last looked at, for the list of plants."""

    IS_REBUILT = True

    plant = models.OneToOneField(Plant, models.CASCADE, related_name="+")
    # The release, the ledger entry and the plant's date for which it holds.
    stamp = models.TextField()
    made_at = models.DateTimeField()
    summary_json = models.TextField()
