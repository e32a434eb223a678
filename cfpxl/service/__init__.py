"""A collection's five jobs, for any front end. Each yields events, and stops when it is cancelled.

Nothing is done before the first event is asked for. Wrong usage raises a `UsageError`.
"""

from cfpxl.batch.jobs import Documents
from cfpxl.batch.request import Request
from cfpxl.service.events import Cancelled, Event, Finished, Mailed, Processed, Started, Stopped
from cfpxl.service.post import fetch, remind, reply, send
from cfpxl.service.processing import process

__all__ = [
    "Cancelled",
    "Documents",
    "Event",
    "Finished",
    "Mailed",
    "Processed",
    "Request",
    "Started",
    "Stopped",
    "fetch",
    "process",
    "remind",
    "reply",
    "send",
]
