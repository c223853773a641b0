"""Data sheets that are dropped on Materials: read by a job, proposed as filled forms, and confirmed."""
