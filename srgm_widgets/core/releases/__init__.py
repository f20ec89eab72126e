"""The releases of one project side by side, and the bugs to expect after the next one ships."""
