"""Where the `replen` command starts."""

from replen.cli.process import tune_process


def start() -> None:
    tune_process()
    from replen.cli.main import main

    main()


if __name__ == "__main__":
    start()
