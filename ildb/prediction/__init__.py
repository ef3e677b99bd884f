"""What applies, fits and combines models: a folder or file per family, and their registry."""
