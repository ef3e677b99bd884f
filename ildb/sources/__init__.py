"""One reader per format, all returning one shape; downloads."""
