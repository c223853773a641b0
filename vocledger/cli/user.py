"""Make an account, or reset one's sign-in."""

import argparse
import sys
from typing import TYPE_CHECKING

from coatings.core.problems import Refused
from vocledger.cli import common

if TYPE_CHECKING:
    from vocledger.accounts.models import User


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    add = actions.add_parser("add", help="make an account, or give one a role at another plant")
    reset = actions.add_parser("reset", help="replace a password, and turn off two-factor codes")
    for action in (add, reset):
        action.add_argument("name", metavar="NAME")
        action.add_argument(
            "--password-stdin",
            action="store_true",
            help="read the password from standard input; otherwise a temporary one is printed",
        )
    add.add_argument("--role", required=True, choices=["manager", "staff", "inspector"])
    add.add_argument("--full-name", default="", metavar="TEXT")
    add.add_argument("--email", default="", metavar="ADDRESS")
    common.add_plant_option(add)


def run(arguments: argparse.Namespace) -> int:
    common.open_store()
    from django.core.exceptions import ValidationError

    from vocledger.accounts.models import User

    user = User.objects.filter(username__iexact=User.normalize_username(arguments.name.strip())).first()
    try:
        if arguments.action == "reset":
            _reset(user, arguments)
        elif user:
            _admit(user, arguments)
        else:
            _add(arguments)
    except ValidationError as refusal:
        raise Refused(f"Account {arguments.name!r}: {' '.join(refusal.messages)}") from refusal
    if arguments.action == "add" and arguments.role == "inspector":
        print(
            "Warning: this inspector sees every day, and their access does not end."
            " Set their days and an end on the Accounts page.",
            file=sys.stderr,
        )
    return 0


def _add(arguments: argparse.Namespace) -> None:
    from vocledger.administration.plants import add_account

    plant, password = common.choose_plant(arguments.plant), _password(arguments)
    person = {
        "full_name": arguments.full_name,
        "email": arguments.email,
        "temporary": not arguments.password_stdin,
    }
    member = add_account(plant, arguments.name, arguments.role, password, **person)
    _tell(f"Added {member.user} to {plant} as {member.role}.", password, arguments)


def _admit(user: "User", arguments: argparse.Namespace) -> None:
    from vocledger.administration.plants import admit

    plant = common.choose_plant(arguments.plant)
    if user.memberships.filter(plant=plant).exists():
        raise Refused(f"{plant} has an account {user} already. For a new password, use `user reset`.")
    if arguments.password_stdin or arguments.full_name or arguments.email:
        raise Refused(
            f"{user} exists at another plant. To give them a role here too, name only --role and --plant."
        )
    admit(plant, user, arguments.role, by=None)
    print(f"Added {user} to {plant} as {arguments.role}. The password stays as it is.")


def _reset(user: "User | None", arguments: argparse.Namespace) -> None:
    from vocledger.administration.members import reset_sign_in

    if user is None:
        raise Refused(f"There is no account {arguments.name!r}. To make one, use `user add`.")
    password = _password(arguments)
    reset_sign_in(user, password, "Reset on the server", by=None, temporary=not arguments.password_stdin)
    _tell(f"Replaced the password of {user}, and turned off their two-factor codes.", password, arguments)


def _password(arguments: argparse.Namespace) -> str:
    from django.contrib.auth.password_validation import validate_password

    from vocledger.accounts import passwords
    from vocledger.accounts.models import User

    if not arguments.password_stdin:
        return passwords.generated()
    try:
        password = sys.stdin.buffer.readline().decode("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError as error:
        raise Refused("The password on standard input is not UTF-8 text.") from error
    validate_password(password, User(username=arguments.name))
    return password


def _tell(done: str, password: str, arguments: argparse.Namespace) -> None:
    print(done)
    if not arguments.password_stdin:
        print(f"Temporary password: {password}")
