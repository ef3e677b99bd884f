"""What a data journal asks for, from a check of a laboratory's table."""
