"""The parts of the Data page: the source, its notes, its filters and its options."""
