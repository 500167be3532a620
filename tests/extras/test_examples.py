"""The examples that need a voice-agent framework."""

import re
from pathlib import Path

import pytest
from livekit.agents import tts

ROOT = Path(__file__).parents[2]
EXAMPLE = re.compile(r"^```python\n(from (?:pipecat|livekit).*?)^```", re.MULTILINE | re.DOTALL)


class Engine(tts.TTS):
    def synthesize(self, text, **_):
        raise NotImplementedError


@pytest.mark.parametrize("page", ["README.md", "docs/voice-agents.md"])
def test_the_examples_build_the_frameworks_objects(page):
    examples = EXAMPLE.findall((ROOT / page).read_text("utf-8"))
    assert examples
    for code in examples:
        capabilities = tts.TTSCapabilities(streaming=False)
        names = {"engine": Engine(capabilities=capabilities, sample_rate=16_000, num_channels=1)}
        exec(code, names)
        assert type(names["phrasing"]).__name__ in ("LLMTextProcessor", "StreamAdapter")
