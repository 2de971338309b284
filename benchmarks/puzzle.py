"""The whole ``quasitile puzzle`` process."""

from harness import against_pynrose, command, row, table, verdict

table("command", "seconds", "peer times", "peak MB", "target")
for arguments, limit in (("puzzle", 2), ("puzzle --pieces 1000", 5)):
    run = command(arguments)
    target = verdict(f"{limit} s, 500 MB", run.whole < limit and run.megabytes < 500)
    row(
        f"`{arguments}`",
        f"{run.whole:.2f}",
        against_pynrose(run.whole),
        f"{run.megabytes:.0f}",
        target,
    )
