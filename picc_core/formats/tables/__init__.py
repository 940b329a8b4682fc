"""Tables, read in steps that each return a value. ``pipeline`` runs them in this order.

``layout``   sheets become tables with one header row
``roles``    each table and column gets a role, from its cells and its header
``market``   the students and schools are named, and the cells become a market

``base`` has what all of them share. No package imports from one that comes after it.
"""
