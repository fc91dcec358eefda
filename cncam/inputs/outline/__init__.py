"""A drawing or a file of points made into an outline."""
