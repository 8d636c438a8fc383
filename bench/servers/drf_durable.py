"""The DRF peer's own settings, but with commits that survive a power cut, as Shoebox's do."""

from config.settings import *

DATABASES["default"]["OPTIONS"]["init_command"] += "PRAGMA synchronous=FULL;"
