"""What every result is built from: arrays, immutable values, errors and reports of progress."""
