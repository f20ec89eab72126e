"""Models of the times between failures: Jelinski-Moranda, geometric and Littlewood-Verrall."""
