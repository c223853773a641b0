"""The daily, deviation and monthly reports: their rows, layouts, pages and downloads."""
