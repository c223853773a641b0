from datetime import date
from typing import Literal, NamedTuple


class Todo(NamedTuple):
    """One thing that needs somebody.

    `key` stays the same while it is the same thing, so that a notice of it is sent once. `url` is the page on
    which it is done, and `action` says how in a word or two.
    """

    key: str
    text: str
    url: str
    action: str
    urgency: Literal["now", "soon", "later"]
    due: date | None = None
    is_for_managers: bool = False
    is_mailed: bool = False
    owner: str = ""
