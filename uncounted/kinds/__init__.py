"""The kinds of survey. Navigation, the guide, files, reports and the command read from these."""

from uncounted.kinds import histories, jolly_seber, lists, recapture, removal, repeated, weight

KINDS = (
    recapture.KIND,
    repeated.KIND,
    histories.KIND,
    jolly_seber.KIND,
    removal.KIND,
    weight.KIND,
    lists.KIND,
)
WITH_OWN_PAGE = tuple(kind for kind in KINDS if not kind.opens_with)
# Each form by its key, with its kind.
FORMS = {form.key: (kind, form) for kind in KINDS for form in kind.forms}
