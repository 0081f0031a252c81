from dashboard.server.site import Site


class Sharing:
    def __init__(self, site: Site) -> None: ...

    def close(self) -> None: ...
