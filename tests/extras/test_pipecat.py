"""The aggregator inside a real Pipecat pipeline."""

import asyncio
import inspect
from xml.etree import ElementTree

import pytest
from pipecat.frames.frames import (
    AggregatedTextFrame,
    InterruptionFrame,
    LLMFullResponseEndFrame,
    LLMFullResponseStartFrame,
    LLMTextFrame,
)
from pipecat.processors.aggregators.llm_text_processor import LLMTextProcessor
from pipecat.tests.utils import SleepFrame, run_test

from phrasebreak.integrations.pipecat import PhraseAggregator
from phrasebreak.options import Use, options_for

REPLY = "When you get there, buy a ticket from Dr. Lee for $7.25. The boat is slow."
PHRASES = ["When you get there,", "buy a ticket from Dr. Lee for $7.25.", "The boat is slow."]


def tokens(text):
    pieces = [LLMTextFrame(text[at : at + 3]) for at in range(0, len(text), 3)]
    return [LLMFullResponseStartFrame(), *pieces]


def spoken(frames, **options):
    processor = LLMTextProcessor(text_aggregator=PhraseAggregator(**options))
    down, _ = asyncio.run(run_test(processor, frames_to_send=frames))
    return [frame.text for frame in down if isinstance(frame, AggregatedTextFrame)]


def test_each_reply_starts_with_an_early_phrase():
    frames = [*tokens(REPLY), LLMFullResponseEndFrame(), *tokens(REPLY), LLMFullResponseEndFrame()]
    assert spoken(frames) == PHRASES * 2


def test_an_interruption_drops_what_is_held():
    cut_off = [*tokens("When you get there, buy a tick"), SleepFrame(0.5), InterruptionFrame()]
    answer = [SleepFrame(0.2), *tokens("Of course."), LLMFullResponseEndFrame()]
    assert spoken(cut_off + answer) == ["When you get there,", "Of course."]


def test_markup_and_thinking_are_not_spoken():
    frames = [*tokens("<think>Be brief.</think>It is **free**."), LLMFullResponseEndFrame()]
    assert spoken(frames, input_format="markdown") == ["It is free."]


@pytest.mark.parametrize(
    ("reply", "input_format"),
    [
        ("It works. Thanks.", "plain"),
        ('<?xml version="1.0"?><speak><s>It works.</s> Thanks.</speak>', "ssml"),
    ],
)
def test_the_last_two_sentences_are_one_ssml_document(reply, input_format):
    frames = [*tokens(reply), LLMFullResponseEndFrame()]
    (document,) = spoken(frames, input_format=input_format, render="ssml")
    assert "".join(ElementTree.fromstring(document).itertext()) == "It works. Thanks."


def test_a_long_piece_lets_other_tasks_run_and_stops_when_interrupted():
    async def converse():
        aggregator, heard = PhraseAggregator(), []
        interruption = asyncio.create_task(aggregator.handle_interruption())
        async for aggregation in aggregator.aggregate(f"{REPLY} " * 50):
            heard.append(aggregation.text)
        return interruption.done(), heard, aggregator.text.text

    interrupted, heard, held = asyncio.run(converse())
    assert (interrupted, held) == (True, "")
    assert len(heard) <= 1


def test_it_takes_every_option_of_a_stream():
    assert set(inspect.signature(PhraseAggregator).parameters) == {
        "phraser",
        *options_for(Use.STREAM),
    }


def test_the_language_model_gets_its_own_words_back():
    frames = [*tokens("It is **free**. Fish & chips."), LLMFullResponseEndFrame()]
    aggregator = PhraseAggregator(input_format="markdown", render="ssml", min_chunk_chars=5)
    down, _ = asyncio.run(
        run_test(LLMTextProcessor(text_aggregator=aggregator), frames_to_send=frames)
    )
    kept = [frame.raw_text for frame in down if isinstance(frame, AggregatedTextFrame)]
    assert kept == ["It is **free**.", "Fish & chips."]
