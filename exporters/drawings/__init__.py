"""Pictures and pages, as a ``Drawing`` that any picture format can write."""
