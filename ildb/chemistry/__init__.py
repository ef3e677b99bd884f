"""Ions, liquids, solutes, names, properties and units."""
