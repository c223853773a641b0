"""Confirming today's date, when the server's clock is in doubt."""

from datetime import date

from django.core.exceptions import ValidationError

from vocledger.accounts.models import Plant
from vocledger.ledger import chain, clock


def confirm_date(plant: Plant, actor: chain.Actor, today: date) -> bool:
    """Record that the clock is right. False if it was not in doubt. Raises ValidationError if it is wrong."""
    with chain.writing(plant):
        doubt = clock.doubt(plant)
        if doubt is None:
            return False
        if today != doubt.now.date():
            raise ValidationError(
                f"The server's clock says {doubt.now:%Y-%m-%d}, not {today}. If {today} is right, have the"
                " server's clock set: recording then works again by itself."
            )
        chain.append(plant, actor, clock.DATE_CONFIRMED, detail={"date": today})
    return True
