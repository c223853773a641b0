"""Sets of record numbers, kept as ranges because an import's records are numbered in a row."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from compliance.results.affected_days import joined

# Sorted and disjoint ranges, each with its first and last number.
Ranges = list[tuple[int, int]]


def ranges_of(numbers: Iterable[int]) -> Ranges:
    return union([(number, number) for number in numbers])


def union(*sets: Iterable[tuple[int, int]]) -> Ranges:
    return joined(chain(*sets), 1)


def members(ranges: Ranges) -> Iterator[int]:
    return chain.from_iterable(range(first, last + 1) for first, last in ranges)


def size(ranges: Ranges) -> int:
    return sum(last - first + 1 for first, last in ranges)


def contains(ranges: Ranges, number: int) -> bool:
    at = bisect_left(ranges, (number + 1,))
    return at > 0 and number <= ranges[at - 1][1]


def count_in(ranges: Ranges, ordered: Sequence[int]) -> int:
    """Count how many of these sorted numbers are in the ranges."""
    return sum(bisect_right(ordered, last) - bisect_left(ordered, first) for first, last in ranges)
