"""How much may be read at once. Each is well above what a plant brings; docs/importing.md states them."""

MEGABYTE = 1024 * 1024

LARGEST_FILE = 100 * MEGABYTE
LARGEST_UNPACKED = 300 * MEGABYTE
MOST_ROWS = 2_000_000
MOST_RECORDS = 3_000_000
MOST_CELLS = 10_000_000
MOST_SHEETS = 1_000
MOST_TABLES = 5_000
MOST_COLUMNS = 1_000
LONGEST_CELL = 32_767
LONGEST_LINE = 65_536
LAST_HEADER_ROW = 500


class Unreadable(Exception):
    """A file, or the rest of it, cannot be read. The message gives the cause and the cure."""

    def __init__(self, message: str, row: int = 0) -> None:
        super().__init__(message)
        self.row = row


def too_much(what: str) -> Unreadable:
    return Unreadable(f"This is past the limit of {what}. Split it, for example by year.")


def check_size(size: int) -> None:
    if size > LARGEST_FILE:
        raise too_much(f"{LARGEST_FILE // MEGABYTE} MB for one file")
