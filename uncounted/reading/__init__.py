"""From a file to surveys: `formats`, then `table`, then `layouts`. `verdict` runs them all.

`files` is the way in: it takes several files, through `joining`, and the workbook that we write.

Nobody says how a file is laid out, so every way to read it is tried, and the evidence against each
is added up. The words for that, in the order in which they arise:

topic
    What a column is about where it holds no count, such as "place" or "remark".
role
    What a column is used for, such as "caught" or "label". `table.roles` lists them. A role is
    *given* if the user set it.
hint
    A role that a heading suggests, with the weight of the doubt of taking it so.
doubt
    A piece of evidence against a way of reading. `doubts` has the scale of weights.
layout
    A shape of file, such as a row for each pass.
proposal
    The roles that one layout would give to the columns that it needs. Of the other columns, a
    *flagged* one gets a note that it went unused, and a *redundant* one gets none.
switch
    An assumption that no cell can settle, such as whether the untagged were put back.
reading
    A proposal completed with a role for every column.
trial
    A reading together with the surveys that it gives, and all the doubts of it. Their total weight
    is its *rank*, and the lowest wins.
visit
    A site on a date or in a year. `empty_surveys` gives it zeros for each species that it lacks.
verdict
    The outcome: the winning trial, or rivals for the user to choose from, or a refusal.
"""
