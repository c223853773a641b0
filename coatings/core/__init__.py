"""The base class of records, their columns, exact figures, units and problems."""
