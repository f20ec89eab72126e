"""The posterior of a model's parameters, held as a quadrature grid, and the sampler that checks it."""
