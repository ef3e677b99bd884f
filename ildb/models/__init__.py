"""Published equations as pure, vectorised functions. This package is public."""
