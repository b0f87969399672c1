"""Which capacity is economically viable, by the average IRR of its sampled lifetimes."""

# Mesa looks through every loaded module for each frame of the stack that imports it, so it is quickest first.
import mesa.model  # noqa: F401
