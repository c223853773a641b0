"""The one calendar of what is due. Each source module finds one sort of date."""
