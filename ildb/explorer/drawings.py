"""A drawing of each distinct ion."""

import re

from rdkit.Chem import rdDepictor
from rdkit.Chem.Draw import rdMolDraw2D

from ildb.chemistry.molecules import read_structure
from ildb.explorer.writer import Row, Site

# Darker than RDKit's own, whose yellow sulfur and cyan fluorine fade on white.
_ELEMENT_COLOURS = {
    5: (0.55, 0.25, 0.45),
    6: (0.10, 0.14, 0.20),
    7: (0.00, 0.40, 0.68),
    8: (0.78, 0.30, 0.00),
    9: (0.00, 0.50, 0.38),
    15: (0.55, 0.25, 0.45),
    16: (0.62, 0.45, 0.00),
    17: (0.00, 0.50, 0.38),
}
_CLASSES = re.compile(r" class='[^']*'")


def draw_ions(site: Site) -> None:
    """Write ions/ID.svg for every ion."""
    for ion in site.ions.values():
        draw_ion(site, ion)


def draw_ion(site: Site, ion: Row) -> None:
    site.write(f"ions/{ion['ion_id']}.svg", _svg(ion["smiles"]))


def _svg(smiles: str) -> str:
    mol = read_structure(smiles)
    rdDepictor.Compute2DCoords(mol)
    rdDepictor.StraightenDepiction(mol)
    # A canvas of no set size fits itself to the ion, so that all are drawn to one scale.
    drawer = rdMolDraw2D.MolDraw2DSVG(-1, -1)
    options = drawer.drawOptions()
    options.clearBackground = False
    options.scalingFactor = 22
    # A large ion is shown smaller, and needs heavier lines.
    options.bondLineWidth = max(1.6, mol.GetNumAtoms() / 12)
    options.padding = 0.1
    options.updateAtomPalette(_ELEMENT_COLOURS)
    drawer.DrawMolecule(mol)
    drawer.FinishDrawing()
    return _CLASSES.sub("", drawer.GetDrawingText())
