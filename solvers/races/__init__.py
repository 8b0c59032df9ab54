"""The parallel loops that users wrote: their directives, and the evidence of races in them."""
