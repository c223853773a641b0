"""Mails people what needs their attention."""
