"""On what terms each source is offered, and how to cite it."""

TERMS = {
    "thermoml": (
        "NIST offers the ThermoML Archive by permission of the journals' publishers; check its "
        "terms before you pass the data on. Cite doi:10.18434/mds2-2422, doi:10.1002/jcc.26842 "
        "and the papers whose values you use."
    ),
    "ilthermo": (
        "ILThermo is NIST Standard Reference Database 147, and is under copyright: keep your copy "
        "for your own use. Cite the database, Dong et al., J. Chem. Eng. Data 2007, 52, 1151-1159, "
        "and the papers whose values you use."
    ),
}
