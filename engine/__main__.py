"""The command, also as `python -m strictum`."""


def start() -> None:
    """Loading takes long enough to be interrupted."""
    try:
        from strictum.cli.main import run_and_exit

        run_and_exit()
    except KeyboardInterrupt:
        raise SystemExit(130) from None


if __name__ == "__main__":
    start()
