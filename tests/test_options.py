import inspect

import numpy as np
import pytest

from phrasebreak import InputError, Phraser, PredictOptions
from phrasebreak.options import OPTIONS, Options, Use, options_for
from phrasebreak.render.renderings import RENDERINGS
from phrasebreak.text.formats import FORMATS


@pytest.mark.parametrize(
    ("method", "use"),
    [
        (Phraser.predict, Use.TEXT),
        (Phraser.predict_many, Use.BATCH),
        (Phraser.open_stream, Use.STREAM),
        (Phraser.stream, Use.STREAM),
        (Phraser.nbest, Use.SCORING),
    ],
)
def test_public_methods_take_their_options_with_the_declared_defaults(method, use):
    parameters = inspect.signature(method).parameters
    taken = {name: each.default for name, each in parameters.items() if name in OPTIONS}
    assert taken == {name: option.default for name, option in options_for(use).items()}


def test_the_typed_dictionary_and_the_tables_agree_with_the_record():
    assert {*PredictOptions.__annotations__, "input_format"} == set(options_for(Use.TEXT))
    assert OPTIONS["input_format"].choices == tuple(FORMATS)
    assert OPTIONS["render"].choices == tuple(RENDERINGS)


@pytest.mark.parametrize("value", [True, -1, 60_001, 1.5, "850"])
def test_a_value_out_of_range_is_refused_with_the_range(value):
    with pytest.raises(InputError, match=r"paragraph_pause_ms: .* from 0 to 60000"):
        Options(paragraph_pause_ms=value)


def test_numpy_numbers_are_numbers():
    assert Options(seed=np.int64(3), break_bias=np.float32(1)).given().keys() == {
        "seed",
        "break_bias",
    }
