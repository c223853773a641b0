"""What pages share: links, status labels and form errors."""
