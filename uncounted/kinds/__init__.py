"""The kinds of survey. Navigation, the guide, files, reports and the command read from these."""

from uncounted.kinds import histories, lists, recapture, removal, repeated, weight

__all__ = ["KINDS", "histories", "lists", "recapture", "removal", "repeated", "weight"]

KINDS = (recapture.KIND, repeated.KIND, histories.KIND, removal.KIND, weight.KIND, lists.KIND)
