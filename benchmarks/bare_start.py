"""The least that Panel can do to show a file: read it, and serve one HoloViews plot."""

import sys

import holoviews as hv
import pandas as pd
import panel as pn
from panel.io.server import get_server


def main() -> None:
    hv.extension("bokeh")
    points = hv.Points(pd.read_csv(sys.argv[1]), ["weight", "mpg"])
    server = get_server(lambda: pn.panel(points), address="127.0.0.1", websocket_origin="*")
    server.start()
    print(f"http://127.0.0.1:{server.port}/", flush=True)
    server.io_loop.start()


if __name__ == "__main__":
    main()
