"""A made-up plant with fifteen months of records, entered through the same services as real ones."""

from vocledger.demo.build import ensure_demo

__all__ = ["ensure_demo"]
