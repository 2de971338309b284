"""The page on which to design a floor: a thin front on ``exporters``, for this machine only."""

__all__: list[str] = []
