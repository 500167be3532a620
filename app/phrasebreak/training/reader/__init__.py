"""Learn what the text reader knows: how words are used, and which line ends are wraps."""
