"""Records that reports need. None of them bears on a verdict."""

from coatings.records import Record

# With a file form.
FILE_KINDS: tuple[type[Record], ...] = ()
# Written only by the product's own pages.
PAGE_KINDS: tuple[type[Record], ...] = ()
