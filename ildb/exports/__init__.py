"""Files for use elsewhere: tables, training sets, citations and ThermoML."""
