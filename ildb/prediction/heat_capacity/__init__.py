"""Heat capacity and density from structure, by published correlations and their refits."""
