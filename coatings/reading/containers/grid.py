"""Gather a workbook's cells into sheets, within the limits."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from coatings.reading.cells import CHUNK_ROWS, FIRST_CHUNK_ROWS, Chunk, MergedCell, Sheet
from coatings.reading.size_limits import MOST_CELLS, MOST_ROWS, MOST_SHEETS, too_much


@dataclass
class Budget:
    """Counts a workbook's sheets, rows and cells against the limits: a few bytes can declare billions."""

    sheets: int = 0
    rows: int = 0
    cells: int = 0

    def spend(self, *, sheets: int = 0, rows: int = 0, cells: int = 0) -> None:
        self.sheets += sheets
        self.rows += rows
        self.cells += cells
        if self.cells > MOST_CELLS:
            raise too_much(f"{MOST_CELLS:,} cells in one workbook")
        if self.rows > MOST_ROWS:
            raise too_much(f"{MOST_ROWS:,} rows in one file")
        if self.sheets > MOST_SHEETS:
            raise too_much(f"{MOST_SHEETS:,} sheets in one workbook")


@dataclass
class Grid:
    """One sheet's filled cells. Rows count from 1, and columns from 0.

    `merges` has the arguments for `merge_down` of merged cells whose lower rows are still to come.
    """

    name: str
    budget: Budget
    is_hidden: bool = False
    hidden_rows: list[int] = field(default_factory=list)
    merges: list[tuple[int, int, int]] = field(default_factory=list)
    _struck_rows: set[int] = field(default_factory=set)
    _rows: dict[int, list[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.budget.spend(sheets=1)

    def put(self, row: int, column: int, cell: str, is_struck: bool = False) -> None:
        if not cell:
            return
        if is_struck:
            self._struck_rows.add(row)
        cells = self._rows.get(row)
        if cells is None:
            self.budget.spend(rows=1)
            cells = self._rows[row] = []
        gap = column - len(cells)
        self.budget.spend(cells=max(gap, 0) + 1)
        if gap < 0:
            cells[column] = cell
        else:
            cells += [""] * gap
            cells.append(cell)

    def merge_down(self, row: int, column: int, last_row: int) -> None:
        """Copy a merged cell into each of its rows. Call this after all the cells have been put."""
        top = self._rows.get(row, [])
        if column >= len(top) or not top[column] or last_row <= row:
            return
        self.budget.spend(cells=last_row - row)
        copy = MergedCell.below(top[column])
        for number in range(row + 1, last_row + 1):
            if number in self._rows:
                self.put(number, column, copy)

    def sheet(self, counts_from_1904: bool = False) -> Sheet:
        for merge in self.merges:
            self.merge_down(*merge)
        numbers = sorted(self._rows)
        rows = [self._rows[number] for number in numbers]

        def chunks() -> Iterator[Chunk]:
            start, stop = 0, FIRST_CHUNK_ROWS
            while start < len(rows):
                yield Chunk(numbers[start:stop], rows[start:stop])
                start, stop = stop, stop + CHUNK_ROWS

        hidden = [number for number in self.hidden_rows if number in self._rows]
        return Sheet(
            self.name,
            chunks,
            len(rows),
            "",
            self.is_hidden,
            hidden,
            counts_from_1904,
            struck_rows=self._struck_rows,
        )
