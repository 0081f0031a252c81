from dashboard.server.site import Site


class Presence:
    def __init__(self, site: Site) -> None: ...
