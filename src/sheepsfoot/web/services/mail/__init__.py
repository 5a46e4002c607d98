"""Sending mail, and keeping what failed until it is sent again."""
