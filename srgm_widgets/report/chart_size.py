"""The size of a chart in a document."""

Size = tuple[float, float]
"""Width and height, in inches."""

SIZE: Size = (4.4, 2.9)
