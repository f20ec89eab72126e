"""The views of the failure data themselves: their chart, their trend, and the window on them."""
