"""Fitted parameters: those that ship, how their files are read, and the folds behind them."""
