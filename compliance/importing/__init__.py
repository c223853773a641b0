"""From files as people keep them to stored records."""
