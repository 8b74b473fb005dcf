"""Parameters, the search and the sampler. They know no kind of data, and no file."""
