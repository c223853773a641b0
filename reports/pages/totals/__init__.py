"""The Totals page, and the pages into which each total opens."""
