"""The questions that users ask of a release: predict, show, check, screen, audit and trace."""
