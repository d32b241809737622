from uncounted.ui.widgets import frame
from uncounted.ui.worksheets import page

frame.show(frame.WORKSHEETS, "A sheet of problems for each student", page.show)
