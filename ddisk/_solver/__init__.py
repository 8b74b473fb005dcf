"""From a description to dust: a scheme gives populations and rates, and `Model` evolves them."""
