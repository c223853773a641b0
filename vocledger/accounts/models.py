"""Plants, people, and the role that a person has at a plant."""

from datetime import date
from typing import ClassVar
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone

one_line = RegexValidator(r"[\x00-\x1f\x7f]", "Use one line of ordinary text.", inverse_match=True)


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        """Find a user by name in any letter case, since tablets capitalise the first letter."""
        return self.get(username__iexact=username)


class User(AbstractBaseUser):
    """A person. Rights come only from memberships: there is no superuser."""

    username = models.CharField("user name", max_length=150, unique=True, validators=[one_line])
    full_name = models.CharField(max_length=150, blank=True, validators=[one_line])
    email = models.EmailField("email address", blank=True)
    is_active = models.BooleanField(default=True)
    # Somebody else has seen this password, so it opens nothing but the page that changes it.
    password_is_temporary = models.BooleanField(default=False)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"

    class Meta:
        constraints = [
            models.UniqueConstraint(
                Lower("username"), name="one_user_a_name", violation_error_message="That user name is taken."
            )
        ]

    def get_full_name(self) -> str:
        return self.full_name or self.username


TEMPERATURE_UNITS = [("F", "°F"), ("C", "°C")]


class Plant(models.Model):
    name = models.CharField(max_length=200, validators=[one_line])
    permit_number = models.CharField(max_length=100, blank=True, validators=[one_line])
    time_zone = models.CharField(max_length=64, default="America/New_York")
    temperature_unit = models.CharField(max_length=1, choices=TEMPERATURE_UNITS, default="F")
    require_two_factor = models.BooleanField(default=False)
    closed = models.BooleanField(default=False)

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                name="one_plant_a_name",
                violation_error_message="A plant has that name already.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def today(self) -> date:
        """The plant's date. It is never before the last ledger entry, so a slow clock hides no day."""
        now, last = timezone.now(), self.entries.latest_dated() if self.pk else None
        return timezone.localdate(max(now, last.clock) if last else now, self.zone)


class Role(models.TextChoices):
    MANAGER = "manager"
    STAFF = "staff"
    INSPECTOR = "inspector"


class MembershipQuerySet(models.QuerySet["Membership"]):
    def active(self) -> "MembershipQuerySet":
        """Keep the memberships that are neither revoked nor expired."""
        unexpired = models.Q(expires_at=None) | models.Q(expires_at__gt=timezone.now())
        return self.filter(unexpired, revoked=False, user__is_active=True)

    def managers(self) -> "MembershipQuerySet":
        return self.active().filter(role=Role.MANAGER)


class Membership(models.Model):
    """One person's access to one plant. An inspector's may be held to a range of days, and may expire."""

    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    plant = models.ForeignKey(Plant, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=16, choices=Role.choices)
    first_day = models.DateField(null=True, blank=True)
    last_day = models.DateField(null=True, blank=True)
    expires_at = models.DateTimeField(null=True, blank=True)
    revoked = models.BooleanField(default=False)

    objects = MembershipQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "plant"], name="one_role_a_plant")]

    def __str__(self) -> str:
        return f"{self.user} ({self.role})"

    @property
    def is_inspector(self) -> bool:
        return self.role == Role.INSPECTOR

    @property
    def can_record(self) -> bool:
        """Return whether this account may enter records. Nobody may at a closed plant."""
        return self.role in (Role.MANAGER, Role.STAFF) and not self.plant.closed

    @property
    def can_manage(self) -> bool:
        return self.role == Role.MANAGER

    @property
    def expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()

    @property
    def is_active(self) -> bool:
        return self.user.is_active and not self.revoked and not self.expired

    @property
    def first_page(self) -> str:
        """The name of the route on which this role starts."""
        return "inspection" if self.is_inspector else "overview"

    def covers(self, day: date) -> bool:
        return (self.first_day or date.min) <= day <= (self.last_day or date.max)
