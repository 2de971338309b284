"""What everything else stands on: arrays, errors, notes, checks, and how options are declared."""
