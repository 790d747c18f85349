"""Every time that the admin shows names its zone."""

DATETIME_FORMAT = "j M Y, H:i T"
