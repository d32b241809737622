"""The class board's store, the ponds, and the worksheets' problems."""
