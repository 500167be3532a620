"""One small adapter for each voice-agent framework. Each needs the extra of its own name."""
