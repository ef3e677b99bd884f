"""ThermoML, the IUPAC format of NIST's archive."""
