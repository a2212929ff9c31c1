"""Each module here is a subcommand: its docstring is the help, and it has `add_arguments(parser)` and `run(arguments)`.

`run` may return an exit code or raise CommandError. Import bpy and the engine inside it, so that `--help` is instant.
"""
