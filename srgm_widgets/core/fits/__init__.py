"""`fit`, which picks the kind of maximum-likelihood fit."""
