"""A laboratory's own files that are the input of one command, and never a source."""
