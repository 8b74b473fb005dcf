"""One grain and one star: efficiencies, phase functions, β and temperatures."""
