"""A made-up plant with fifteen months of records, entered through the same services as real ones."""
