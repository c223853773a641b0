"""Long work that a person starts from a page: it runs apart from the request, and shows its progress."""
