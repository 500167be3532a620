"""Training of the neural model: a fine-tuned transformer teaches a small recurrent network.

`teacher`, `student`, `optimise` and `distil` need the `train` extra. The rest needs no PyTorch.
"""
