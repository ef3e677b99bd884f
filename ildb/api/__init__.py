"""The Python API. Everything heavy is imported on first use, so that `import ildb` is quick."""
