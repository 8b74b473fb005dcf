"""From a description to dust. Each scheme has a folder, and each ends in a dust map."""
