"""The bundled papers' measurements as printed, with citations."""
