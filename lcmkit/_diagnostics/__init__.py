"""Help for the first hour: the wiring table, the doctor, the test card and the trace."""
