"""The kinds of survey. Navigation, the guide, files, reports and the command read from these."""

from uncounted.kinds import recapture, removal, repeated, weight

KINDS = (recapture.KIND, repeated.KIND, removal.KIND, weight.KIND)
