"""The `srgm` command."""

from .commands import main as main
