"""`Graph`, its edges and weights, and the conversion of other libraries' graphs."""
