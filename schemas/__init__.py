"""Each table, view and macro declared once, and the checks derived from them."""
