"""What another package needs to offer a model. docs/plugins.md describes it, and readers too."""

from ildb.prediction.plugins import Plugin

__all__ = ["Plugin"]
