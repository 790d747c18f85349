class Refused(Exception):
    """A request that changes nothing. The message is written for whoever made it."""


class StaleTurn(Refused):
    """A move for a turn that is not the open one."""
