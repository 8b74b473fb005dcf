"""The scheme without dynamics."""
