from uncounted.ui import frame, worksheets

frame.show(frame.WORKSHEETS, "A sheet of problems for each student", worksheets.show)
