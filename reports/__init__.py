"""What people read: pages, tables, CSV, workbooks and PDFs."""
