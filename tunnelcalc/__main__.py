"""The program, for both `tunnelcalc` and `python -m tunnelcalc`."""

import atexit
import gc

from tunnelcalc.cli import main


def run() -> None:
    # Sifting scipy's modules for garbage, as they load and again at exit, costs more than a mechanism does.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    main(prog_name="tunnelcalc")


if __name__ == "__main__":
    run()
