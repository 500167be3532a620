"""Types that the request schemas had."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from phrasebreak.api.settings import comma_separated
from phrasebreak.options import LARGEST_BIAS, LONGEST_PAUSE_MS
from phrasebreak.text.extract import SkipKind

Bias = Annotated[float, Field(ge=-LARGEST_BIAS, le=LARGEST_BIAS, allow_inf_nan=False)]
PauseMs = Annotated[int, Field(ge=0, le=LONGEST_PAUSE_MS)]
Skip = Annotated[list[SkipKind] | None, BeforeValidator(comma_separated)]
