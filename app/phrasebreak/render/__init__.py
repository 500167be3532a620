"""Parses to marked text, SSML, punctuation, pause tags and chunks."""
