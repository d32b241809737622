from uncounted.ui.designs import answer, inputs
from uncounted.ui.widgets import frame


def page() -> None:
    inputs.draw()

    with inputs.LINK.showing_errors():
        comparison = inputs.read()
        answer.card(comparison)
        answer.charts(comparison)
        answer.tables(comparison)


frame.show(frame.DESIGNS, "Which design does best?", page)
