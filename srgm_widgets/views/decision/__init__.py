"""The views that help to decide on a release: the verdict, the costs and the demonstration chart."""
