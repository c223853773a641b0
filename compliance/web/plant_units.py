"""Makes the plant's unit of temperature current while one of its pages is answered."""

from django.core.signals import request_finished
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.deprecation import MiddlewareMixin

from coatings.core import degrees


class PlantUnitsMiddleware(MiddlewareMixin):
    """It comes after the access check, which finds the plant."""

    def process_view(self, request: HttpRequest, *_view: object) -> None:
        if access := getattr(request, "access", None):
            degrees.activate(access.plant.temperature_unit)


@receiver(request_finished)
def _leave_unit(**_: object) -> None:
    """Go back to °C when the request ends. A streamed export is written after the middleware has returned."""
    degrees.activate()
