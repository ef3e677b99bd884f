"""Increments of volume, in cm3/mol: Abraham and McGowan, Chromatographia 23 (1987) 243."""

ATOM_VOLUMES = {
    **{"H": 8.71, "He": 6.75, "B": 18.32, "C": 16.35, "N": 14.39, "O": 12.43, "F": 10.48},
    **{"Ne": 8.51, "Si": 26.83, "P": 24.87, "S": 22.91, "Cl": 20.95, "Ar": 18.99},
    **{"Ge": 31.02, "As": 29.42, "Se": 27.81, "Br": 26.21, "Kr": 24.60},
    **{"Sn": 39.35, "Sb": 37.74, "Te": 36.14, "I": 34.53, "Xe": 32.90},
}
BOND_VOLUME = 6.56
