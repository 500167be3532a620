"""The default model: a small network scores the junctures of the sentence, major and minor
hierarchy.
"""

from phrasebreak.predictors.neural.predictor import Neural

__all__ = ["Neural"]
