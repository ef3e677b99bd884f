"""The pages of mixtures: of each system, of each gas or solvent, and their index."""
