"""The default model: a small network scores the junctures of the phrase hierarchy."""

from phrasebreak.predictors.neural.predictor import Neural

__all__ = ["Neural"]
