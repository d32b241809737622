from uncounted.ui.start import guide
from uncounted.ui.widgets import frame

frame.show(frame.START, "Uncounted", guide.show)
