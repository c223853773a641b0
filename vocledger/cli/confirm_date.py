"""`vocledger confirm-date`: confirm that this computer's date is right, when the ledger doubts it."""

import argparse

from coatings.core.problems import Refused
from vocledger.cli import DONE
from vocledger.cli.common import add_plant_option, choose_plant, date_option, require_store


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("today", type=date_option, metavar="D", help="today's date at the plant")
    add_plant_option(parser)


def run(arguments: argparse.Namespace) -> int:
    require_store()
    plant = choose_plant(arguments.plant)
    from django.core.exceptions import ValidationError

    from vocledger.administration.dates import confirm_date
    from vocledger.ledger.chain import COMMAND_LINE

    try:
        was_in_doubt = confirm_date(plant, COMMAND_LINE, arguments.today)
    except ValidationError as refusal:
        raise Refused(refusal.messages[0]) from None
    print("The date is confirmed." if was_in_doubt else "The clock is not in doubt. Nothing was stored.")
    return DONE
