"""The collisional cascade, with fragments, large grains and drag."""
