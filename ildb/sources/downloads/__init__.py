"""Downloading ThermoML and ILThermo. Only `refresh --fetch` comes here."""
