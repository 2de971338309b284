"""The booklet: the rules, why the pattern never repeats, and challenges with proven answers."""
