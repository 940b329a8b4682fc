"""Seeded forms whose true market is known, and a judge of how picc reads them.

Nothing here uses the reader's own code or vocabulary: the shapes are those of real forms.
"""
