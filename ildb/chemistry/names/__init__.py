"""From names and abbreviations to structures. `ildb.chemistry.resolver` is the way in."""
